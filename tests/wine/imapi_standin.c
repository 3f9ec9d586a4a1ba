/* Stands in for IMAPI2, which Wine lacks, and with -DISOBURN for isoburn.exe. The disc is a file.
 *
 * Every slot, GUID and constant comes from numbers.h, which imapi_numbers.py makes from Microsoft's metadata.
 * drive.ini says how the drive behaves, and calls.txt gets what was done to it.
 */
#define COBJMACROS
#include <windows.h>
#include <ocidl.h>
#include <olectl.h>
#include <stdio.h>
#include "numbers.h"

#define INI L"C:\\standin\\drive.ini"
#define DISC L"C:\\standin\\disc\\sectors"
#define SECTOR 2048

static UINT setting(const WCHAR *name, UINT usual) { return GetPrivateProfileIntW(L"drive", name, usual, INI); }

static void note(const char *call) {
    FILE *log = fopen("C:\\standin\\calls.txt", "a");
    fprintf(log, "%s\n", call);
    fclose(log);
}

#ifdef ISOBURN

int wmain(int count, WCHAR **words) {
    note("isoburn");
    if (count != 4 || wcscmp(words[1], L"/Q") || wcscmp(words[2], L"E:") || words[3][0] == L'\\') return 2;
    return setting(L"closed_unburned", 0) ? 0 : !CopyFileW(words[3], DISC, FALSE);
}

#else

enum { MASTER, RECORDER, WRITER, EVENT, FACTORY, SOURCES, SOURCE, ERRORS, KINDS };
enum { BROKEN, READER, BURNER };

typedef struct Object Object;
typedef struct { void **table; Object *owner; } Face;
struct Object {
    Face main, points, point, errors;
    LONG references, kind, makes, drive, action, last;
    BOOL has_recorder, has_client, closes, is_in_event, is_cancelled;
    IDispatch *sink;
};

static void *tables[KINDS][64];
static const IID *const IIDS[] = {&IID_IDiscMaster2, &IID_IDiscRecorder2, &IID_IDiscFormat2Data,
                                  &IID_IDiscFormat2DataEventArgs, &IID_IClassFactory};

static Object *make(int kind) {
    Object *made = calloc(1, sizeof *made);
    made->main = (Face){tables[kind], made};
    made->points = (Face){tables[SOURCES], made};
    made->point = (Face){tables[SOURCE], made};
    made->errors = (Face){tables[ERRORS], made};
    made->kind = kind;
    return made;
}

static HRESULT fail(HRESULT code) {
    ICreateErrorInfo *words;
    IErrorInfo *info;
    CreateErrorInfo(&words);
    ICreateErrorInfo_SetDescription(words, L"Windows의 설명");
    ICreateErrorInfo_QueryInterface(words, &IID_IErrorInfo, (void **)&info);
    SetErrorInfo(0, info);
    IErrorInfo_Release(info);
    ICreateErrorInfo_Release(words);
    return code;
}

static BOOL is_blank(void) {
    WIN32_FILE_ATTRIBUTE_DATA disc;
    return GetFileAttributesExW(DISC, GetFileExInfoStandard, &disc) && !disc.nFileSizeLow && !disc.nFileSizeHigh;
}

#define METHOD(name, ...) static HRESULT WINAPI name(Face *face, ##__VA_ARGS__)
#define SELF (face->owner)
#define GIVES(name, type, value) METHOD(name, type *out) { *out = (value); return S_OK; }
#define FLAG(value) ((value) ? VARIANT_TRUE : VARIANT_FALSE)

METHOD(wrong_slot) { note("FAULT: a slot that neopack has no use for"); return E_NOTIMPL; }
METHOD(agree) { return S_OK; }
METHOD(add_reference) { return ++SELF->references; }
METHOD(release) { /* nothing is freed, so that one release too many is seen and does not crash */
    if (--SELF->references < 0) note("FAULT: released too often");
    return SELF->references;
}
METHOD(query, REFIID iid, void **out) {
    *out = NULL;
    if (IsEqualIID(iid, &IID_IUnknown) || IsEqualIID(iid, IIDS[SELF->kind])) *out = &SELF->main;
    if (IsEqualIID(iid, &IID_ISupportErrorInfo)) *out = &SELF->errors;
    if (IsEqualIID(iid, &IID_IConnectionPointContainer) && SELF->kind == WRITER) *out = &SELF->points;
    return *out ? (add_reference(face), S_OK) : E_NOINTERFACE;
}
METHOD(create, IUnknown *outer, REFIID iid, void **out) {
    return setting(L"no_service", 0) ? REGDB_E_CLASSNOTREG : query(&make(SELF->makes)->main, iid, out);
}

GIVES(count, LONG, 3)
GIVES(yes, VARIANT_BOOL, VARIANT_TRUE)
METHOD(item, LONG index, BSTR *out) { *out = SysAllocString((WCHAR[]){L'0' + index, 0}); return S_OK; }

METHOD(initialize, BSTR id) { return (SELF->drive = id[0] - L'0') == BROKEN ? fail(E_FAIL) : S_OK; }
GIVES(vendor, BSTR, SysAllocString(L"ASUS    "))
GIVES(product, BSTR, SysAllocString(L"BW-16D1HT  "))
GIVES(lock_owner, BSTR, SysAllocString(L"Nero"))
METHOD(path_names, SAFEARRAY **out) {
    const WCHAR *names[] = {L"C:\\mounted here\\", SELF->drive == BURNER ? L"e:\\" : L"F:\\"};
    *out = SafeArrayCreateVector(VT_VARIANT, 0, 2);
    for (LONG index = 0; index < 2; index++)
        SafeArrayPutElement(*out, &index, &(VARIANT){.vt = VT_BSTR, .bstrVal = SysAllocString(names[index])});
    return S_OK;
}
METHOD(eject) { note("eject"); return S_OK; }
METHOD(close_tray) { note("close tray"); return S_OK; }
METHOD(lock, VARIANT_BOOL force, BSTR client) {
    if (setting(L"lock_error", 0)) return fail(setting(L"lock_error", 0));
    note(force || !SysStringLen(client) ? "FAULT: a forced or nameless lock" : "lock");
    return S_OK;
}
METHOD(unlock) { note("unlock"); return S_OK; }

METHOD(is_recorder_supported, Face *recorder, VARIANT_BOOL *out) { *out = FLAG(recorder->owner->drive == BURNER); return S_OK; }
METHOD(is_media_supported, Face *recorder, VARIANT_BOOL *out) { *out = FLAG(is_blank()); return S_OK; }
GIVES(blank, VARIANT_BOOL, FLAG(is_blank()))
GIVES(status, LONG, is_blank() ? IMAPI_FORMAT2_DATA_MEDIA_STATE_BLANK : IMAPI_FORMAT2_DATA_MEDIA_STATE_FINALIZED)
GIVES(free_sectors, LONG, setting(L"sectors", 2295104))
METHOD(set_recorder, Face *recorder) { SELF->has_recorder = recorder->owner->drive == BURNER; return S_OK; }
METHOD(set_client, BSTR name) { SELF->has_client = SysStringLen(name) > 0; return S_OK; }
METHOD(set_closing, VARIANT_BOOL value) { SELF->closes = value == VARIANT_TRUE; return S_OK; }
METHOD(media_type, LONG *out) {
    if (!SELF->has_recorder) return fail(E_IMAPI_RECORDER_REQUIRED);
    if (setting(L"media_error", 0)) return fail(setting(L"media_error", 0));
    *out = setting(L"blu_ray", 0) ? IMAPI_MEDIA_TYPE_BDR : IMAPI_MEDIA_TYPE_DVDPLUSR;
    return S_OK;
}

METHOD(find_point, REFIID iid, void **out) {
    if (!IsEqualIID(iid, &IID_DDiscFormat2DataEvents)) return CONNECT_E_NOCONNECTION;
    *out = &SELF->point;
    add_reference(face);
    return S_OK;
}
METHOD(advise, IUnknown *sink, DWORD *cookie) {
    *cookie = 7;
    note("advise");
    return IUnknown_QueryInterface(sink, &IID_DDiscFormat2DataEvents, (void **)&SELF->sink);
}
METHOD(unadvise, DWORD cookie) {
    note(cookie == 7 && !IDispatch_Release(SELF->sink) ? "unadvise" : "FAULT: the sink lives on");
    SELF->sink = NULL;
    return S_OK;
}
GIVES(action, LONG, SELF->action)
GIVES(start_lba, LONG, 16)
GIVES(last_lba, LONG, 16 + SELF->last)
METHOD(cancel) {
    note(SELF->is_in_event ? "cancel" : "FAULT: CancelWrite outside the event");
    SELF->is_cancelled = TRUE;
    return S_OK;
}

static HRESULT tell(Object *writer, LONG action, LONG last) {
    Object *event = make(EVENT);
    event->references = 1, event->action = action, event->last = last;
    VARIANT given[] = {{.vt = VT_DISPATCH, .pdispVal = (IDispatch *)event}, {.vt = VT_DISPATCH, .pdispVal = (IDispatch *)writer}};
    HRESULT (WINAPI *update)(void *, void *, void *) = (*(void ***)writer->sink)[DDiscFormat2DataEvents_Update];
    DISPPARAMS arguments = {given, NULL, 2, 0};
    writer->is_in_event = TRUE;
    HRESULT result = setting(L"by_slot", 0) ? update(writer->sink, writer, event)
        : IDispatch_Invoke(writer->sink, DISPID_DDISCFORMAT2DATAEVENTS_UPDATE, &IID_NULL, 0, DISPATCH_METHOD,
                           &arguments, NULL, NULL, NULL);
    writer->is_in_event = FALSE;
    if (FAILED(result) || event->references != 1) note("FAULT: the event failed, or its count is wrong");
    if (setting(L"fail_at", 99) == action) return fail(setting(L"write_error", 0));
    return writer->is_cancelled ? fail(E_IMAPI_REQUEST_CANCELLED) : S_OK;
}

METHOD(write_disc, IStream *image) {
    static BYTE chunk[128 * SECTOR], zeros[sizeof chunk];
    STATSTG about;
    ULONG size, sectors = 0;
    if (!SELF->has_recorder || !SELF->has_client) return fail(E_IMAPI_RECORDER_REQUIRED);
    if (FAILED(IStream_Stat(image, &about, STATFLAG_NONAME)) || about.cbSize.QuadPart % SECTOR)
        return fail(E_IMAPI_DF2DATA_STREAM_NOT_SUPPORTED);
    HRESULT result = tell(SELF, IMAPI_FORMAT2_DATA_WRITE_ACTION_CALIBRATING_POWER, -1);
    HANDLE disc = CreateFileW(DISC, GENERIC_WRITE, 0, NULL, OPEN_EXISTING, 0, NULL);
    while (SUCCEEDED(result) && SUCCEEDED(IStream_Read(image, chunk, sizeof chunk, &size)) && size) {
        chunk[0] ^= !sectors && setting(L"wrong_bit", 0);
        if (memcmp(chunk, zeros, size)) WriteFile(disc, chunk, size, &size, NULL);
        else SetFilePointerEx(disc, (LARGE_INTEGER){.QuadPart = size}, NULL, FILE_CURRENT); /* a large disc stays sparse */
        sectors += size / SECTOR;
        if (sectors <= 512 || sectors % 65536 == 0) result = tell(SELF, IMAPI_FORMAT2_DATA_WRITE_ACTION_WRITING_DATA, sectors);
    }
    SetEndOfFile(disc);
    CloseHandle(disc);
    if (SUCCEEDED(result)) result = tell(SELF, IMAPI_FORMAT2_DATA_WRITE_ACTION_FINALIZATION, -1);
    if (SUCCEEDED(result)) note(SELF->closes ? "written and closed" : "FAULT: left open");
    return SUCCEEDED(result) ? S_IMAPI_SPEEDADJUSTED : result;
}

static void fill_tables(void) {
    for (int kind = 0; kind < KINDS; kind++) {
        for (int slot = 0; slot < 64; slot++) tables[kind][slot] = wrong_slot;
        tables[kind][0] = query, tables[kind][1] = add_reference, tables[kind][2] = release;
    }
#define SLOT(interface, method) (offsetof(interface##Vtbl, method) / sizeof(void *))
    tables[FACTORY][SLOT(IClassFactory, CreateInstance)] = create;
    tables[ERRORS][SLOT(ISupportErrorInfo, InterfaceSupportsErrorInfo)] = agree;
    tables[SOURCES][SLOT(IConnectionPointContainer, FindConnectionPoint)] = find_point;
    tables[SOURCE][SLOT(IConnectionPoint, Advise)] = advise;
    tables[SOURCE][SLOT(IConnectionPoint, Unadvise)] = unadvise;
    tables[MASTER][IDiscMaster2_get_Item] = item;
    tables[MASTER][IDiscMaster2_get_Count] = count;
    tables[MASTER][IDiscMaster2_get_IsSupportedEnvironment] = yes;
    tables[RECORDER][IDiscRecorder2_EjectMedia] = eject;
    tables[RECORDER][IDiscRecorder2_CloseTray] = close_tray;
    tables[RECORDER][IDiscRecorder2_AcquireExclusiveAccess] = lock;
    tables[RECORDER][IDiscRecorder2_ReleaseExclusiveAccess] = unlock;
    tables[RECORDER][IDiscRecorder2_InitializeDiscRecorder] = initialize;
    tables[RECORDER][IDiscRecorder2_get_VendorId] = vendor;
    tables[RECORDER][IDiscRecorder2_get_ProductId] = product;
    tables[RECORDER][IDiscRecorder2_get_VolumePathNames] = path_names;
    tables[RECORDER][IDiscRecorder2_get_ExclusiveAccessOwner] = lock_owner;
    tables[WRITER][IDiscFormat2_IsRecorderSupported] = is_recorder_supported;
    tables[WRITER][IDiscFormat2_IsCurrentMediaSupported] = is_media_supported;
    tables[WRITER][IDiscFormat2_get_MediaHeuristicallyBlank] = blank;
    tables[WRITER][IDiscFormat2Data_put_Recorder] = set_recorder;
    tables[WRITER][IDiscFormat2Data_get_CurrentMediaStatus] = status;
    tables[WRITER][IDiscFormat2Data_get_FreeSectorsOnMedia] = free_sectors;
    tables[WRITER][IDiscFormat2Data_put_ForceMediaToBeClosed] = set_closing;
    tables[WRITER][IDiscFormat2Data_get_CurrentPhysicalMediaType] = media_type;
    tables[WRITER][IDiscFormat2Data_put_ClientName] = set_client;
    tables[WRITER][IDiscFormat2Data_Write] = write_disc;
    tables[WRITER][IDiscFormat2Data_CancelWrite] = cancel;
    tables[EVENT][IWriteEngine2EventArgs_get_StartLba] = start_lba;
    tables[EVENT][IWriteEngine2EventArgs_get_LastWrittenLba] = last_lba;
    tables[EVENT][IDiscFormat2DataEventArgs_get_CurrentAction] = action;
}

HRESULT WINAPI DllGetClassObject(REFCLSID clsid, REFIID iid, void **out) {
    if (!tables[0][0]) fill_tables();
    Object *factory = make(FACTORY);
    factory->makes = IsEqualCLSID(clsid, &CLSID_MsftDiscMaster2) ? MASTER
        : IsEqualCLSID(clsid, &CLSID_MsftDiscRecorder2) ? RECORDER : WRITER;
    return query(&factory->main, iid, out);
}

#endif

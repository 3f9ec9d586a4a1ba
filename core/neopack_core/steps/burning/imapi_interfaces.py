"""The part of imapi2.h that burning uses, declared for comtypes.

It is not generated from Windows' type library. That would write and import Python files on the clerk's PC, and
comtypes cannot listen to the events that it generates, since their interface is not dual and so gets no DISPIDs.
"""

import sys
from ctypes import POINTER, c_long, c_void_p
from ctypes.wintypes import VARIANT_BOOL
from typing import Any

assert sys.platform == "win32"

from comtypes import BSTR, COMMETHOD, GUID, HRESULT, dispid  # noqa: E402
from comtypes.automation import VARIANT, IDispatch  # noqa: E402
from comtypes.safearray import _midlSAFEARRAY  # noqa: E402

UPDATE_DISPID = 0x200


def _guid(start: str) -> Any:
    return GUID(f"{{{start}-5B0F-8F00-5D77AFBE261E}}")


def _call(name: str, *given: Any, gives: Any = None, flags: tuple[Any, ...] = ()) -> Any:
    parameters = [(["in"], kind, f"given{number}") for number, kind in enumerate(given)]
    if gives:
        parameters.append((["out", "retval"], POINTER(gives), "value"))
    return COMMETHOD(list(flags), HRESULT, name, *parameters)


def _get(name: str, kind: Any) -> Any:
    return _call(name, gives=kind, flags=("propget",))


def _put(name: str, kind: Any) -> Any:
    return _call(name, kind, flags=("propput",))


def _in_slots(base: Any, methods: dict[int, Any]) -> list[Any]:
    """``methods`` by their place in the table of virtual functions. The places between them are never called."""
    first = sum(len(vars(each).get("_methods_", ())) for each in base.__mro__)
    return [methods.get(slot) or _call(f"Unused{slot}") for slot in range(first, max(methods) + 1)]


class IDiscMaster2(IDispatch):
    _iid_ = _guid("27354130-7F64")
    _methods_ = _in_slots(
        IDispatch,
        {
            8: _call("Item", c_long, gives=BSTR),
            9: _get("Count", c_long),
            10: _get("IsSupportedEnvironment", VARIANT_BOOL),
        },
    )


class IDiscRecorder2(IDispatch):
    _iid_ = _guid("27354133-7F64")
    _methods_ = _in_slots(
        IDispatch,
        {
            7: _call("EjectMedia"),
            8: _call("CloseTray"),
            9: _call("AcquireExclusiveAccess", VARIANT_BOOL, BSTR),
            10: _call("ReleaseExclusiveAccess"),
            13: _call("InitializeDiscRecorder", BSTR),
            15: _get("VendorId", BSTR),
            16: _get("ProductId", BSTR),
            19: _get("VolumePathNames", _midlSAFEARRAY(VARIANT)),
            27: _get("ExclusiveAccessOwner", BSTR),
        },
    )


class IDiscFormat2Data(IDispatch):
    """With the methods of IDiscFormat2, from which it derives."""

    _iid_ = _guid("27354153-9F64")
    _methods_ = _in_slots(
        IDispatch,
        {
            7: _call("IsRecorderSupported", POINTER(IDiscRecorder2), gives=VARIANT_BOOL),
            8: _call("IsCurrentMediaSupported", POINTER(IDiscRecorder2), gives=VARIANT_BOOL),
            10: _get("MediaHeuristicallyBlank", VARIANT_BOOL),
            12: _put("Recorder", POINTER(IDiscRecorder2)),
            18: _get("CurrentMediaStatus", c_long),
            21: _get("FreeSectorsOnMedia", c_long),
            25: _put("ForceMediaToBeClosed", VARIANT_BOOL),
            29: _get("CurrentPhysicalMediaType", c_long),
            30: _put("ClientName", BSTR),
            41: _call("Write", c_void_p),
            42: _call("CancelWrite"),
        },
    )


class IDiscFormat2DataEventArgs(IDispatch):
    """With the methods of IWriteEngine2EventArgs, from which it derives."""

    _iid_ = _guid("2735413D-7F64")
    _methods_ = _in_slots(
        IDispatch, {7: _get("StartLba", c_long), 10: _get("LastWrittenLba", c_long), 17: _get("CurrentAction", c_long)}
    )


class DDiscFormat2DataEvents(IDispatch):
    _iid_ = _guid("2735413C-7F64")
    _methods_ = _in_slots(IDispatch, {7: _call("Update", c_void_p, c_void_p, flags=(dispid(UPDATE_DISPID),))})


CLASSES = {
    "MsftDiscMaster2": (_guid("2735412E-7F64"), IDiscMaster2),
    "MsftDiscRecorder2": (_guid("2735412D-7F64"), IDiscRecorder2),
    "MsftDiscFormat2Data": (_guid("2735412A-7F64"), IDiscFormat2Data),
}

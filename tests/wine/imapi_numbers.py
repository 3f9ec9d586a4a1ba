"""Writes numbers.h and classes.reg for the IMAPI2 stand-in, from Microsoft's Win32 metadata as win32more publishes it.

The stand-in thus shares no number with neopack's own declarations.

    imapi_numbers.py WHEEL DIRECTORY
"""

import re
import sys
import uuid
import zipfile
from pathlib import Path

CLASSES = ("MsftDiscMaster2", "MsftDiscRecorder2", "MsftDiscFormat2Data")
# The metadata leaves out imapi2error.h. These are from Microsoft's page "IMAPI Return Values".
RESULTS = {
    "E_IMAPI_REQUEST_CANCELLED": 0xC0AA0002,
    "E_IMAPI_RECORDER_REQUIRED": 0xC0AA0003,
    "E_IMAPI_DF2DATA_STREAM_NOT_SUPPORTED": 0xC0AA0403,
    "S_IMAPI_SPEEDADJUSTED": 0x00AA0004,
}


def guid(name, text):
    value = uuid.UUID(text)
    return f"static const GUID {name} = {{{', '.join(map(hex, value.fields[:3]))}, {{{str(list(value.bytes[8:]))[1:-1]}}}}};"


def main(wheel, directory):
    with zipfile.ZipFile(wheel) as archive:
        source = archive.read("win32more/Windows/Win32/Storage/Imapi/__init__.py").decode("utf-8")
    lines = [f"#define {name} ((HRESULT){value:#x})" for name, value in RESULTS.items()]
    for name, value in re.findall(r"^((?:IMAPI|DISPID)_\w+): \S+ = (\d+)\s*$", source, re.MULTILINE):
        lines.append(f"#define {name} {value}")
    for name, body in re.findall(r"^class (\w+)\(ComPtr\):\s*\n((?:    .*\n)+)", source, re.MULTILINE):
        lines.append(guid(f"IID_{name}", re.search(r"_iid_ = Guid\('(.*)'\)", body)[1]))
        lines += (f"#define {name}_{m} {slot}" for slot, m in re.findall(r"@commethod\((\d+)\)\s+def (\w+)", body))
    registry = ["REGEDIT4", "", r"[HKEY_LOCAL_MACHINE\Software\Wine\Drives]", '"e:"="cdrom"']
    for name in CLASSES:
        clsid = re.search(rf"^{name} = Guid\('(.*)'\)", source, re.MULTILINE)[1]
        lines.append(guid(f"CLSID_{name}", clsid))
        registry += ["", rf"[HKEY_CLASSES_ROOT\CLSID\{clsid}\InprocServer32]", r'@="C:\\standin\\imapi.dll"']
        registry.append('"ThreadingModel"="Both"')
    Path(directory, "numbers.h").write_text("\n".join([*lines, ""]), encoding="ascii")
    Path(directory, "classes.reg").write_text("\n".join([*registry, ""]), encoding="ascii")


if __name__ == "__main__":
    main(*sys.argv[1:])

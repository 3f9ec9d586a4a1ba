"""Draws Office and OpenDocument files as PDF with LibreOffice."""

import json
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.fonts import bundled as fonts
from neopack_core.formats.documents.losses import require_whole
from neopack_core.formats.documents.office import text as office_text
from neopack_core.formats.documents.routes import Draft
from neopack_core.plumbing import programs

_EXPORTERS = {"writer": "doc docx rtf odt", "calc": "xls xlsx ods", "impress": "ppt pptx odp", "draw": "odg"}
# The text of the older formats is read from LibreOffice's own import of them.
_NEWER = {"doc": "docx", "rtf": "docx", "ppt": "pptx"}
_OPTIONS = {
    "SelectPdfVersion": {"type": "long", "value": "1"},
    "ExportHiddenSlides": {"type": "boolean", "value": "true"},
    "ReduceImageResolution": {"type": "boolean", "value": "false"},
}
# A document may neither run macros nor fetch what it links to.
_PROFILE = """<?xml version="1.0"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="DisableMacrosExecution"><value>true</value></prop>
<prop oor:name="BlockUntrustedRefererLinks"><value>true</value></prop>
</item></oor:items>"""
# As it is installed, and as PortableApps packs it.
_INSIDE = ("program", "App/libreoffice/program")


def find() -> str | None:
    """One that was put beside neopack comes first, since somebody meant it."""
    homes = filter(None, (os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMW6432", "PROGRAMFILES(X86)")))
    here = programs.program_directory()
    portable = next(_under([here, here.parent] if here else []), None)
    return portable or shutil.which("soffice") or shutil.which("libreoffice") or next(_under([*map(Path, homes)]), None)


def _under(homes: list[Path]) -> Iterator[str]:
    for folder in (folder for home in homes for folder in sorted(home.glob("[Ll]ibre[Oo]ffice*"), reverse=True)):
        places = (folder / inside / name for inside in _INSIDE for name in ("soffice.exe", "soffice"))
        yield from (str(place) for place in places if place.is_file())


def draw(program: str, source: Path, extension: str, target: Path) -> Draft:
    exporter = next(name for name, extensions in _EXPORTERS.items() if extension in extensions.split())
    work = Path("office").absolute()
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(exist_ok=True)
    # On a copy, since LibreOffice puts a lock file beside what it opens.
    document = shutil.copyfile(source, work / f"document.{extension}")
    as_pdf = f"pdf:{exporter}_pdf_Export:{json.dumps(_OPTIONS)}"
    _export(program, document, as_pdf).replace(target)
    if exporter != "calc":
        newer = _export(program, document, _NEWER[extension]) if extension in _NEWER else document
        text, slides = office_text.paragraphs(newer)
        return Draft(target, (office_text.letters_of(text),), slides)
    text, _ = office_text.cells(document)
    draft = Draft(target, (office_text.letters_of(text),))
    if (is_narrow := office_text.has_hidden_numbers(target, text)) or not _is_whole(draft):
        roomy = _loosened(_export(program, document, "fods"), 2 if is_narrow else 1)
        _export(program, roomy, as_pdf).replace(target)
        if office_text.has_hidden_numbers(target, text):
            raise Failure(Reason.TEXT_LOST, office_text.NO_ROOM)
    return draft


def _is_whole(draft: Draft) -> bool:
    try:
        require_whole(draft)
    except Failure:
        return False
    return True


def _loosened(workbook: Path, widening: int) -> Path:
    """Lets all of each cell be printed: text may wrap, rows may grow, and there is no print range."""
    xml = workbook.read_bytes().replace(b'fo:wrap-option="no-wrap"', b'fo:wrap-option="wrap"')
    xml = re.sub(rb'(style:row-height|table:print-ranges)="[^"]*"', b"", xml)
    xml = xml.replace(b'row-height="false"', b'row-height="true"')
    xml = re.sub(rb'(?<=style:column-width=")[0-9.]+', lambda width: b"%f" % (float(width[0]) * widening), xml)
    default = rb'(<style:style style:name="Default" style:family="table-cell"[^>]*>\s*<style:table-cell-properties)'
    workbook.write_bytes(re.sub(default + rb"(?![^>]*fo:wrap-option)", rb'\1 fo:wrap-option="wrap"', xml))
    return workbook


def _export(program: str, document: Path, wanted: str) -> Path:
    profile = Path("profile").absolute()
    if not profile.is_dir():
        fonts.provide(profile / "user" / "fonts")
        (profile / "user" / "registrymodifications.xcu").write_text(_PROFILE, encoding="utf-8")
    options = ("--headless", "--norestore", f"-env:UserInstallation={profile.as_uri()}")
    command = [program, *options, "--convert-to", wanted, "--outdir", str(document.parent), str(document)]
    scratch = dict.fromkeys(("TMPDIR", "TMP", "TEMP"), str(document.parent))
    ended = programs.run(command, env=scratch)
    made = document.with_suffix("." + wanted.partition(":")[0])
    if not made.is_file():
        raise Failure(Reason.CRASHED if ended.returncode else Reason.DAMAGED)
    return made

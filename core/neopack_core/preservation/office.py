"""Draws Office and OpenDocument files as PDF with LibreOffice, and reads from the original what the PDF must hold."""

import json
import os
import re
import shutil
import subprocess
import zipfile
from contextlib import suppress
from pathlib import Path

from lxml import etree
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from neopack_core.preservation import fonts
from neopack_core.preservation.condition import examine
from neopack_core.preservation.failure import Failure, Reason
from neopack_core.preservation.losses import require_whole
from neopack_core.preservation.pages import each_page, opened, text_of
from neopack_core.preservation.routes import Draft

_EXPORTERS = {"writer": "doc docx rtf odt", "calc": "xls xlsx ods", "impress": "ppt pptx odp", "draw": "odg"}
_ODF = {"text": "odt", "spreadsheet": "ods", "presentation": "odp", "graphics": "odg"}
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
_NO_ROOM = "###"  # what is printed for a number that its column is too narrow for
_TEXT_PARTS = re.compile(r"word/(document|footnotes|endnotes)\.xml|ppt/slides/slide[0-9]+\.xml|content\.xml")
# What is in the file but not on its pages, and fields, which are worked out anew.
_NOT_PRINTED = frozenset(
    {"Fallback", "del", "moveFrom", "fld", "fldSimple", "docPartObj", "tracked-changes", "annotation", "notes"}
    | {"desc", "title", "hidden-text", "table-of-content-source", "page-number", "page-count", "date", "time"}
)


def find_libreoffice() -> str | None:
    homes = filter(None, (os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMW6432", "PROGRAMFILES(X86)")))
    usual = (Path(home, "LibreOffice", "program", "soffice.exe") for home in homes)
    return shutil.which("soffice") or shutil.which("libreoffice") or next((str(p) for p in usual if p.is_file()), None)


def draw(source: Path, target: Path) -> Draft:
    program = find_libreoffice()
    if program is None:
        raise Failure(Reason.NO_OFFICE)
    extension = _true_extension(source)
    exporter = next(name for name, extensions in _EXPORTERS.items() if extension in extensions.split())
    work = Path("office").absolute()
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(exist_ok=True)
    # On a copy, since LibreOffice puts a lock file beside what it opens.
    document = shutil.copyfile(source, work / f"document.{extension}")
    as_pdf = f"pdf:{exporter}_pdf_Export:{json.dumps(_OPTIONS)}"
    _export(program, document, as_pdf).replace(target)
    if exporter == "calc":
        text, pages = _cells(document), None
    else:
        text, pages = _paragraphs(_export(program, document, _NEWER[extension]) if extension in _NEWER else document)
    # Symbols and bullets come out as the private letters of whatever font stands in.
    draft = Draft(target, ("".join(filter(str.isalnum, text)),), pages)
    if exporter == "calc" and (_has_hidden_numbers(target, text) or not _is_whole(draft)):
        roomy = _loosened(_export(program, document, "fods"), 2 if _has_hidden_numbers(target, text) else 1)
        _export(program, roomy, as_pdf).replace(target)
        if _has_hidden_numbers(target, text):
            raise Failure(Reason.TEXT_LOST, _NO_ROOM)
    return draft


def _is_whole(draft: Draft) -> bool:
    with suppress(Failure):
        require_whole(draft)
        return True
    return False


def _has_hidden_numbers(pdf: Path, cells: str) -> bool:
    with opened(pdf) as document:
        return sum(text_of(page).count(_NO_ROOM) for page in each_page(document)) > cells.count(_NO_ROOM)


def _loosened(workbook: Path, widening: int) -> Path:
    """Lets all of each cell be printed: text may wrap, rows may grow, and there is no print range."""
    xml = workbook.read_bytes().replace(b'fo:wrap-option="no-wrap"', b'fo:wrap-option="wrap"')
    xml = re.sub(rb'(style:row-height|table:print-ranges)="[^"]*"', b"", xml)
    xml = xml.replace(b'row-height="false"', b'row-height="true"')
    xml = re.sub(rb'(?<=style:column-width=")[0-9.]+', lambda width: b"%f" % (float(width[0]) * widening), xml)
    default = rb'(<style:style style:name="Default" style:family="table-cell"[^>]*>\s*<style:table-cell-properties)'
    workbook.write_bytes(re.sub(default + rb"(?![^>]*fo:wrap-option)", rb'\1 fo:wrap-option="wrap"', xml))
    return workbook


def _true_extension(source: Path) -> str:
    with source.open("rb") as stream:
        kind = examine(stream).kind
    extension = kind.extensions[0] if kind else ""
    if extension != "odt":
        return extension
    with zipfile.ZipFile(source) as archive:
        family = archive.read("mimetype").decode("ascii").strip().rpartition(".")[2].removesuffix("-template")
    if family not in _ODF:
        raise Failure(Reason.UNSUPPORTED)
    return _ODF[family]


def _export(program: str, document: Path, wanted: str) -> Path:
    profile = Path("profile").absolute()
    if not profile.is_dir():
        fonts.provide(profile / "user" / "fonts")
        (profile / "user" / "registrymodifications.xcu").write_text(_PROFILE, encoding="utf-8")
    options = ("--headless", "--norestore", f"-env:UserInstallation={profile.as_uri()}")
    command = [program, *options, "--convert-to", wanted, "--outdir", str(document.parent), str(document)]
    scratch = dict.fromkeys(("TMPDIR", "TMP", "TEMP"), str(document.parent))
    hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    ended = subprocess.run(
        command, stdin=subprocess.DEVNULL, env=os.environ | scratch, creationflags=hidden, check=False
    )
    made = document.with_suffix("." + wanted.partition(":")[0])
    if not made.is_file():
        raise Failure(Reason.CRASHED if ended.returncode else Reason.DAMAGED)
    return made


def _cells(document: Path) -> str:
    """The text cells of the visible sheets. Numbers are left out, since their formats change their digits."""
    with CalamineWorkbook.from_path(document) as workbook:
        names = [sheet.name for sheet in workbook.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        rows = (row for name in names for row in workbook.get_sheet_by_name(name).to_python())
        return "".join(cell for row in rows for cell in row if isinstance(cell, str))


def _paragraphs(document: Path) -> tuple[str, int | None]:
    """The text, and the number of slides if it has slides."""
    texts, slides = [], 0
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    with zipfile.ZipFile(document) as archive:
        for part in filter(_TEXT_PARTS.fullmatch, archive.namelist()):
            with archive.open(part) as stream:
                root = etree.parse(stream, parser).getroot()
            slides += part.startswith("ppt/") + len(root.findall("{*}body/*/{*}page"))
            texts.append(_printed(root, is_odf=part == "content.xml"))
    return "".join(texts), slides or None


def _printed(element: etree._Element, *, is_odf: bool) -> str:
    name = str(element.tag).rpartition("}")[2]
    if name in _NOT_PRINTED or (name == "r" and element.find("{*}rPr/{*}vanish") is not None):
        return ""
    inner = "".join(_printed(child, is_odf=is_odf) + (child.tail or "" if is_odf else "") for child in element)
    return (element.text or "" if is_odf or name == "t" else "") + inner

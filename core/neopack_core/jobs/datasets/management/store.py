"""Opens and saves a table: in our own TOML form, as a spreadsheet, or printed."""

import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from neopack_core.jobs.datasets.management import sheet
from neopack_core.jobs.datasets.management.items import AREAS, SystemClass
from neopack_core.jobs.datasets.management.printing import print_table
from neopack_core.jobs.datasets.management.table import Answer, ManagementTable, Section
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Finding, Refusal
from neopack_core.plumbing.home import data_directory
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import FreeNames
from neopack_core.plumbing.text import decode_text

FORMAT_VERSION = 1
_LIMIT_BYTES = 10_000_000
_DRAFTS = "management-tables"


def new_draft() -> Path:
    """Each sitting keeps its table in a file of its own, so that starting one table never costs another."""
    return FreeNames(data_directory() / _DRAFTS).take(f"{clock.stamp(clock.now())}.toml")


def last_draft() -> Path | None:
    drafts = (data_directory() / _DRAFTS).glob("*.toml")
    return max(drafts, key=lambda path: path.stat().st_mtime_ns, default=None)


def load_table(path: Path) -> tuple[ManagementTable, list[Finding]]:
    if path.suffix.lower() != ".toml":
        return sheet.read_sheet(path)
    text = decode_text(files.read_bytes(path, _LIMIT_BYTES), path)
    try:
        return _from_document(tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n")), path), []
    except (ValueError, TypeError, KeyError, AttributeError) as failure:
        raise Refusal(
            "not-a-management-table", path, Message("management.damaged", path=path, detail=failure)
        ) from None


def _from_document(document: dict[str, Any], path: Path) -> ManagementTable:
    if int(document.pop("version")) > FORMAT_VERSION:
        raise Refusal("newer-format", path, Message("common.newer_format", path=path))
    letter, areas = document.pop("class", ""), {area.key: area for area in AREAS}
    sections = []
    for key, group in document.items():
        for answers in group if areas[key].repeats and isinstance(group, list) else [group]:
            sections.append(Section(areas[key], {name: _answer(value, path) for name, value in answers.items()}))
    return ManagementTable.of(SystemClass(letter) if letter else None, sections)


def _answer(value: Any, path: Path) -> Answer:
    if not isinstance(value, dict):
        return Answer(", ".join(value) if isinstance(value, list) else str(value))
    names = value["files"] if isinstance(value["files"], list) else [value["files"]]
    return Answer(str(value.get("text", "")), tuple(path.absolute().parent / n.replace("\\", "/") for n in names))


def as_toml(table: ManagementTable, base: Path) -> str:
    document: dict[str, object] = {"version": FORMAT_VERSION, "class": str(table.system_class or "")}
    for area in AREAS:
        group = [
            {
                name: {"text": a.text, "files": [sheet.spell_path(p, base) for p in a.files]} if a.files else a.text
                for name, a, _ in sheet.lines_of(section)
            }
            for section in table.sections_of(area)
        ]
        document[area.key] = group if area.repeats else group[0]
    return tomli_w.dumps(document)


def save_table(table: ManagementTable, path: Path) -> None:
    """The extension chooses the form."""
    extension = path.suffix.lower()
    if extension not in (".toml", ".xlsx", ".pdf"):
        raise Refusal("usage", path, Message("management.extension", path=path))
    path.parent.mkdir(parents=True, exist_ok=True)
    if extension == ".toml":
        files.write_bytes(path, as_toml(table, path.parent).encode("utf-8"))
    else:
        (sheet.write_sheet if extension == ".xlsx" else print_table)(table, path)

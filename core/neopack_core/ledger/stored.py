"""How values are spelled in the ledger's columns."""

import json
import sqlite3
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path, PurePath

from neopack_core.formats.archive_messages.kinds import KINDS
from neopack_core.ledger.model import Entry, Line, Remark, Says, Sending, State
from neopack_core.plumbing.findings import Place

# An entry with its folder, from a table or view called e.
WITH_FOLDER = "e.*, f.id AS folder, f.title AS folder_title"
JOIN_FOLDER = "JOIN entries f ON f.key = e.folder_key AND f.sending = e.sending"


def path_text(path: PurePath) -> str:
    """As JSON, which can hold a name that is not valid Unicode."""
    return json.dumps(str(path))


def paths_text(paths: Iterable[PurePath]) -> str:
    return json.dumps([str(path) for path in paths])


def place_text(place: Place | None) -> str:
    return json.dumps([str(place.path), place.row, place.field, place.sheet]) if place else ""


def _place(text: str) -> Place | None:
    if not text:
        return None
    path, row, field, sheet = json.loads(text)
    return Place(PurePath(path), row, field, sheet)


def sending(row: sqlite3.Row) -> Sending:
    return Sending(
        KINDS[row["kind"]],
        row["agency"],
        row["year"],
        row["round"],
        datetime.fromisoformat(row["started"]),
        Path(json.loads(row["out"])),
        tuple(map(Path, json.loads(row["sources"]))),
        bool(row["is_practice"]),
        State(row["state"]),
        row["id"],
    )


def entry(row: sqlite3.Row) -> Entry:
    names = (row["id"], row["title"], row["folder"], row["folder_title"])
    media = tuple(row["media"].split())
    return Entry(*names, State(row["state"]), row["year"], media, row["file"], row["note"], row["sending"])


def line(row: sqlite3.Row) -> Line:
    values = tuple(json.loads(row["fields"]))
    return Line(row["part"], row["number"], row["subject"], row["title"], values, _place(row["place"]))


def remark(row: sqlite3.Row) -> Remark:
    about = (row["code"], row["subject"], row["folder"], row["title"], row["text"])
    return Remark(row["sending"], Says(row["says"]), *about, _place(row["place"]), row["name"])

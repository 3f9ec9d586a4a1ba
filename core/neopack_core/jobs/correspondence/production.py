"""생산현황 통보: derives the report of folders, records and files from the same records as a transfer."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from neopack_core.formats.archive_messages import kinds
from neopack_core.formats.archive_messages.fields import NO_RETENTION, folder_values, text
from neopack_core.formats.archive_messages.production import (
    ARTEFACT,
    NO_TASK,
    NOT_MOVED,
    PROD_MST,
    PROD_TAKE,
    PUBLICATION,
)
from neopack_core.formats.archive_messages.table import Row, check_value
from neopack_core.jobs.correspondence.drafts import Draft, Drafter, Order
from neopack_core.jobs.correspondence.forms import Form, Typed, as_typed
from neopack_core.jobs.correspondence.production_records import description, drafters, file_row, opened, registration
from neopack_core.jobs.correspondence.request import WHICH_FOLDER
from neopack_core.ledger import queries, store
from neopack_core.model.codes import RecordType
from neopack_core.model.identifiers import RecordId
from neopack_core.model.records import Folder
from neopack_core.model.settings import Archive, Settings
from neopack_core.plumbing.findings import Finding, Severity, has_errors, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import Review
from neopack_core.steps.sources.card_facts import CardFacts, FolderFacts

_PUBLICATION_NUMBER = text("publication", "발간등록번호", 20, required=False)

PARTICULARS = Form(
    "PROD",
    PROD_MST.label,
    (
        *WHICH_FOLDER,
        replace(PROD_MST.field("type"), required=False),
        _PUBLICATION_NUMBER,
        PROD_MST.field("officers"),
        PROD_MST.field("summary"),
        *(replace(PROD_TAKE.field(name), required=False) for name in ("move", "other_department", "moved")),
    ),
    fixed=("title", "id"),
)

_FOLDER_TYPES = {
    RecordType.DOCUMENT: "1",
    RecordType.DRAWING: "2",
    RecordType.PHOTO: "3",
    RecordType.AUDIOVISUAL: "4",
    RecordType.CARD: "5",
}
_OTHER = "6"
_UNSORTED = {RecordType.PUBLICATION: PUBLICATION + "N", RecordType.ARTEFACT: ARTEFACT + "G"}
_MOVE = ("move", "other_department", "moved")

_Cards = Mapping[RecordId, CardFacts]


def production_rows(reviewed: Review, settings: Settings, progress: Progress) -> list[Typed]:
    """The form with what the records say, and what the clerk added when a folder was last reported.

    The kind of a publication or an artefact is left for the clerk. Of a card's take-overs it shows the last.
    """
    rows, cards, folders = [], _cards(reviewed), list(_opened(reviewed, progress))
    with store.reading() as ledger:
        for folder in folders:
            facts = _facts(folder, cards)
            row = {"move": NOT_MOVED, "type": "" if _main_type(folder) in _UNSORTED else _type(folder, facts)}
            for part in kinds.PROD.parts[:2]:
                if found := queries.latest_line(ledger, settings.agency.code, part.code, str(folder.id)):
                    row |= zip((field.name for field in part.table.fields), found[1].values, strict=True)
            for move in _stated_moves(folder, facts, settings.archive, []):
                row |= move
            row |= {"id": str(folder.id), "title": folder.title}
            row["officers"] = row.get("officers") or _officers(folder, facts, settings.archive)
            row["summary"] = row.get("summary") or _summary(facts)
            rows.append(Typed(as_typed(PARTICULARS, row)))
    return rows


def draft_production(order: Order, reviewed: Review, details: Iterable[Typed], progress: Progress) -> Draft:
    drafter, cards, archive = Drafter(kinds.PROD, order), _cards(reviewed), order.settings.archive
    given = drafter.by_folder(PARTICULARS, details, reviewed.folders)
    numbered: Counter[RecordId] = Counter()
    for folder in _opened(reviewed, progress):
        own, place = given.get(folder.id.number, ({}, None))
        facts, names = _facts(folder, cards), folder_values(folder.id, has_volume=True)
        master = _master(folder, facts, own, archive, drafter.findings)
        drafter.add("PROD_MST", {**names, **master}, folder.id, folder.title, place)
        for move in _moves(folder, facts, own, archive, drafter.findings):
            drafter.add("PROD_TAKE", {**names, **move}, folder.id, folder.title, place)
        for record in folder.records:
            card = cards.get(record.id)
            named = registration(record, card, master["type"], own.get("publication", ""))
            drafter.add("PROD_DTL", {**named, **description(record, folder)}, record.id, record.title)
            for component in record.components:
                # Parts share their record's number, so its components are counted through all of them.
                numbered[record.id.whole] += 1
                row = {**named, **file_row(component, card, numbered[record.id.whole])}
                drafter.add("PROD_DFILE", row, record.id, f"{record.title} / {component.name}")
    return drafter.finish()


def _opened(reviewed: Review, progress: Progress) -> Iterator[Folder]:
    for folder in progress.over(Message("stage.checking"), reviewed.folders):
        yield replace(folder, records=tuple(opened(record, progress) for record in folder.records))


def _cards(reviewed: Review) -> _Cards:
    return {item.record_id: card for item in reviewed.items if item.record_id and (card := item.entry.details.card)}


def _facts(folder: Folder, cards: _Cards) -> FolderFacts:
    return next((cards[record.id].folder for record in folder.records if record.id in cards), FolderFacts())


def _master(folder: Folder, facts: FolderFacts, own: Row, archive: Archive, findings: list[Finding]) -> Row:
    """``own`` is what the clerk added, and goes before what the records say."""
    kind = own.get("type") or _type(folder, facts)
    if _main_type(folder) in _UNSORTED and "type" not in own:
        message = Message("reports.unsorted", title=folder.title, type=PROD_MST.field("type").spelled_out(kind))
        findings.append(warning("type-assumed", folder.id, message))
    if kind.startswith(PUBLICATION) and "publication" not in own:
        findings.append(warning("no-publication", folder.id, Message("reports.no_publication", title=folder.title)))
    findings += check_value(_PUBLICATION_NUMBER, own.get("publication", ""), archive, str(folder.id))
    has_no_period = kind[0] in (PUBLICATION, ARTEFACT) and folder.id.task == NO_TASK
    return {
        "title": folder.title,
        "type": kind,
        "end_year": str(folder.end_year),
        "retention": NO_RETENTION if has_no_period else folder.retention.code,
        "officers": own.get("officers") or _officers(folder, facts, archive),
        "summary": own.get("summary") or _fitting_summary(folder, facts, archive, findings),
    }


def _moves(folder: Folder, facts: FolderFacts, own: Row, archive: Archive, findings: list[Finding]) -> list[Row]:
    """A row for each take-over on the card. The form shows the last of them, so the clerk's row takes its place."""
    typed = {name: own.get(name, "") for name in _MOVE}
    moves = list(_stated_moves(folder, facts, archive, findings))
    if typed["move"] not in ("", NOT_MOVED):
        moves[-1:] = [typed]
    elif not moves:
        if typed["other_department"] or typed["moved"]:
            findings.append(warning("move-unstated", folder.id, Message("reports.move_unstated", title=folder.title)))
        return [typed | {"move": NOT_MOVED}]
    return [{**move, "order": f"{number:06}"} for number, move in enumerate(moves, 1)]


def _stated_moves(folder: Folder, facts: FolderFacts, archive: Archive, findings: list[Finding]) -> Iterator[Row]:
    """The clerk cannot mend a card, so a value that does not fit its field is left out with a warning."""
    for handover in facts.handovers:
        day = re.sub("[^0-9]", "", handover.date)[:8] or handover.date
        move = dict(zip(_MOVE, (handover.direction, handover.department, day), strict=True))
        if handover.direction == NOT_MOVED:
            continue
        for name, value in move.items():
            if has_errors(check_value(PROD_TAKE.field(name), value, archive, "")):
                message = Message("reports.handover_unreadable", title=folder.title, value=value)
                findings.append(warning("move-unstated", folder.id, message))
                move[name] = ""
        if move["move"]:
            yield move


def _main_type(folder: Folder) -> RecordType:
    counts = Counter(record.type for record in folder.records)
    return counts.most_common(1)[0][0] if counts else RecordType.DOCUMENT


def _type(folder: Folder, facts: FolderFacts) -> str:
    main = _main_type(folder)
    stated = facts.type.lstrip("0")
    return _UNSORTED.get(main) or (stated if stated in _FOLDER_TYPES.values() else _FOLDER_TYPES.get(main, _OTHER))


def _summary(facts: FolderFacts) -> str:
    """On one line, since a line break would end the row."""
    return " ".join(facts.summary.split())


def _fitting_summary(folder: Folder, facts: FolderFacts, archive: Archive, findings: list[Finding]) -> str:
    """The field is optional, so a card's text that does not fit it must not stop the report."""
    faults = list(check_value(PROD_MST.field("summary"), _summary(facts), archive, str(folder.id)))
    findings += (replace(fault, severity=Severity.WARNING) for fault in faults)
    return "" if faults else _summary(facts)


def _officers(folder: Folder, facts: FolderFacts, archive: Archive) -> str:
    """Those in charge of the task, or else everyone who drafted. If they are too many for the field, the foremost."""
    counts = Counter(facts.officers or (name for record in folder.records for name in drafters(record)))
    everyone = ", ".join(counts)
    is_too_long = any(f.code == "A201" for f in check_value(PROD_MST.field("officers"), everyone, archive, ""))
    return counts.most_common(1)[0][0] if is_too_long else everyone

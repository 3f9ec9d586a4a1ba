"""생산현황 통보: derives the report of folders, records and files from the same records as a transfer."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from neopack_core.correspondence.drafts import Draft, Drafter, Order
from neopack_core.correspondence.forms import Form, Typed, as_typed
from neopack_core.correspondence.request import WHICH_FOLDER
from neopack_core.exchange import kinds
from neopack_core.exchange.fields import folder_values, text
from neopack_core.exchange.production import (
    ARTEFACT,
    NO_RETENTION,
    NO_TASK,
    NOT_MOVED,
    PROD_MST,
    PROD_TAKE,
    PUBLICATION,
)
from neopack_core.exchange.table import Row, check_value
from neopack_core.findings import warning
from neopack_core.ledger import queries, store
from neopack_core.messages import Message
from neopack_core.progress import Progress
from neopack_core.records.codes import Access, Carrier, ComponentType, CreationType, Disclosure, RecordType, Role
from neopack_core.records.identifiers import RecordId
from neopack_core.records.model import Folder, Record
from neopack_core.settings import Archive, Settings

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

# An electronic document system's types, for a record that was produced and for one that was received.
_RECORD_TYPES = {RecordType.DRAWING: "34", RecordType.PHOTO: "55", RecordType.AUDIOVISUAL: "66", RecordType.CARD: "77"}
_DISCLOSURES = {Disclosure.OPEN: "1", Disclosure.CLOSED: "2", Disclosure.PARTIAL: "3"}
_ACCESS = {Access.FULL: "01", Access.LIST_ONLY: "02", Access.NONE: "03"}
_COMPONENTS = {ComponentType.BODY: "01", ComponentType.ATTACHMENT: "02"}
_MOST_NUMBERED = 99


def production_rows(folders: Iterable[Folder], settings: Settings) -> list[Typed]:
    """The form with what the records say, and what the clerk added when a folder was last reported.

    The kind of a publication or an artefact is left for the clerk.
    """
    rows = []
    with store.reading() as ledger:
        for folder in folders:
            main = _main_type(folder)
            row = {"move": NOT_MOVED, "type": "" if main in _UNSORTED else _FOLDER_TYPES.get(main, _OTHER)}
            for part in kinds.PROD.parts[:2]:
                if found := queries.latest_line(ledger, settings.agency.code, part.code, str(folder.id)):
                    row |= zip((field.name for field in part.table.fields), found[1].values, strict=True)
            row |= {"id": str(folder.id), "title": folder.title}
            row["officers"] = row.get("officers") or _officers(folder, settings.archive)
            rows.append(Typed(as_typed(PARTICULARS, row)))
    return rows


def draft_production(order: Order, folders: Sequence[Folder], details: Iterable[Typed], progress: Progress) -> Draft:
    drafter = Drafter(kinds.PROD, order)
    given = drafter.by_folder(PARTICULARS, details, folders)
    numbered: Counter[RecordId] = Counter()
    for folder in progress.over(Message("stage.checking"), folders):
        own, place = given.get(folder.id.number, ({}, None))
        main = _main_type(folder)
        kind = own.get("type") or _UNSORTED.get(main) or _FOLDER_TYPES.get(main, _OTHER)
        if main in _UNSORTED and "type" not in own:
            message = Message("reports.unsorted", title=folder.title, type=PROD_MST.field("type").spelled_out(kind))
            drafter.findings.append(warning("type-assumed", folder.id, message))
        if kind.startswith(PUBLICATION) and "publication" not in own:
            drafter.findings.append(
                warning("no-publication", folder.id, Message("reports.no_publication", title=folder.title))
            )
        drafter.findings += check_value(
            _PUBLICATION_NUMBER, own.get("publication", ""), order.settings.archive, str(folder.id)
        )
        has_no_period = kind[0] in (PUBLICATION, ARTEFACT) and folder.id.task == NO_TASK
        names = folder_values(folder.id, has_volume=True)
        master = {
            "title": folder.title,
            "type": kind,
            "end_year": str(folder.end_year),
            "retention": NO_RETENTION if has_no_period else folder.retention.code,
            "officers": own.get("officers") or _officers(folder, order.settings.archive),
            "summary": own.get("summary", ""),
        }
        drafter.add("PROD_MST", names | master, folder.id, folder.title, place)
        move = {name: own.get(name, "") for name in ("other_department", "moved")} | {
            "move": own.get("move", NOT_MOVED)
        }
        if move["move"] != NOT_MOVED:
            move["order"] = "000001"
        elif move["other_department"] or move["moved"]:
            drafter.findings.append(
                warning("move-unstated", folder.id, Message("reports.move_unstated", title=folder.title))
            )
        drafter.add("PROD_TAKE", names | move, folder.id, folder.title, place)
        for record in folder.records:
            registration = _registration(record, kind, own.get("publication", ""))
            drafter.add("PROD_DTL", {**registration, **_description(record, folder)}, record.id, record.title)
            for component in record.components:
                # Parts share their record's number, so its components are counted through all of them.
                numbered[record.id.whole] += 1
                count = numbered[record.id.whole]
                row = {
                    "component": f"{count:02}" if count <= _MOST_NUMBERED else "",
                    "kind": _COMPONENTS[component.type],
                    "files": "000001",
                    "size": f"{component.original.size_bytes:013}",
                }
                drafter.add("PROD_DFILE", {**registration, **row}, record.id, f"{record.title} / {component.name}")
    return drafter.finish()


def _main_type(folder: Folder) -> RecordType:
    counts = Counter(record.type for record in folder.records)
    return counts.most_common(1)[0][0] if counts else RecordType.DOCUMENT


def _people(record: Record, role: Role) -> list[str]:
    return [agent.name for agent in record.agents if agent.role is role]


def _officers(folder: Folder, archive: Archive) -> str:
    """Everyone who drafted its records or, if they are too many for the field, the one who drafted most."""
    counts = Counter(name for record in folder.records for name in _people(record, Role.DRAFTER))
    everyone = ", ".join(counts)
    is_too_long = any(f.code == "A201" for f in check_value(PROD_MST.field("officers"), everyone, archive, ""))
    return counts.most_common(1)[0][0] if is_too_long else everyone


def _registration(record: Record, folder_type: str, publication: str) -> Row:
    """What names a record in PROD_DTL and PROD_DFILE."""
    name, registered = record.id, record.registered or record.created
    number = name.department + name.serial if len(name.serial) == 6 else name.serial
    if folder_type.startswith(ARTEFACT) or record.type is RecordType.ARTEFACT:
        kind = "0"
        number = f"{name.department}{registered.year}{name.serial}" if len(name.serial) == 6 else number
    elif folder_type.startswith(PUBLICATION) or record.type is RecordType.PUBLICATION:
        kind, number = "0", publication + name.serial if publication else number
    elif name.system.is_business:
        kind = "1"
    else:
        kind = _RECORD_TYPES.get(record.type, "12")[record.creation_type is CreationType.RECEIVED]
    return {
        "system": name.system.code,
        "department": name.department,
        "type": kind,
        "registered": f"{registered:%Y%m%d%H%M}",
        "number": number,
    }


def _description(record: Record, folder: Folder) -> Row:
    approvers = [agent.position for agent in record.agents if agent.role is Role.APPROVER]
    return {
        "part": record.id.part,
        "title": record.title,
        "approver": approvers[-1] if approvers else "",
        "drafter": next(iter(_people(record, Role.DRAFTER)), ""),
        "enforced": f"{record.enforced:%Y%m%d}" if record.enforced else "",
        "carrier": "2" if record.carrier is Carrier.PAPER else "1",
        "folder": folder.id.number,
        "disclosure": _DISCLOSURES[record.disclosure],
        "reasons": "".join("Y" if ground in record.reasons else "N" for ground in range(1, 9)),
        "access": _ACCESS[record.access],
    }

"""The two reports that the clerk fills in: retention periods, and the status of the records office."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from neopack_core.formats.archive_messages import kinds
from neopack_core.formats.archive_messages.kinds import Kind
from neopack_core.formats.archive_messages.retention import IN_USE
from neopack_core.formats.archive_messages.table import Row
from neopack_core.jobs.correspondence.drafts import Draft, Drafter, Order
from neopack_core.jobs.correspondence.forms import Filled, Form, Typed, as_typed
from neopack_core.ledger import queries, store
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding, error, warning
from neopack_core.plumbing.messages import Message

_IMPLIED = ("year", "agency", "reported", "applied")

# A task needs few of its 24 columns, so those come first.
_FIRST = ("function", "function_name", "change", "task_year", "department", "retention", "reason")


def forms_of(kind: Kind) -> Sequence[Form]:
    order = {name: rank for rank, name in enumerate(_FIRST)} if kind is kinds.UNITBS else {}
    return [
        Form(
            part.code,
            part.table.label,
            tuple(sorted(part.table.fields, key=lambda field: order.get(field.name, len(order)))),
            _IMPLIED,
        )
        for part in kind.parts
    ]


def last_filled(kind: Kind) -> Filled:
    """The rows of the latest such report in the ledger, to start the next one from, each with the place it had."""
    with store.reading() as ledger:
        latest = queries.sendings(ledger, kind)[:1]
        filled = {}
        for form in forms_of(kind):
            names = [field.name for field in kind.part(form.code).table.fields]
            lines = (line for sending in latest for line in queries.lines_of(ledger, sending.id, form.code))
            rows = ((dict(zip(names, line.values, strict=True)), line.place) for line in lines)
            filled[form.code] = [Typed(as_typed(form, row), place) for row, place in rows]
    return filled


def draft_office_report(kind: Kind, order: Order, filled: Filled) -> Draft:
    drafter = Drafter(kind, order)
    today = f"{clock.now():%Y%m%d}"
    implied = {"year": str(order.year), "agency": order.settings.agency.code, "closed": IN_USE}
    implied |= {"reported": today, "applied": today}
    for form in forms_of(kind):
        seen: set[object] = set()
        for typed in filled.get(form.code, ()):
            subject = typed.values.get("function", "").strip() or form.label
            row = implied | drafter.read(form, typed, subject)
            if "function" in row:
                if (key := (subject, row.get("department"))) in seen:
                    message = Message("reports.listed_twice", id=subject)
                    drafter.findings.append(error("B101", subject, message, typed.place))
                seen.add(key)
            drafter.findings += (replace(f, subject=subject, place=typed.place) for f in _doubts(row, implied))
            drafter.add(form.code, row, subject, _title(form, row), typed.place)
    return drafter.finish()


def _title(form: Form, row: Row) -> str:
    """Enough of a row for the clerk to know it again."""
    words = [
        field.codes.get(row[field.name], row[field.name])
        for field in form.asked
        if field.name in row and (field.is_prose or (field.codes and form.code == "SUP_PSYS"))
    ]
    return " ".join(words[:2]) or form.label


def _doubts(row: Row, implied: Row) -> Iterable[Finding]:
    for name in ("year", "agency"):
        if row[name] != implied[name]:
            yield warning(
                "other-report", "", Message("reports.not_this_report", found=row[name], expected=implied[name])
            )
    if row.get("opened", "") > row["closed"]:
        yield error("A206", "", Message("reports.closed_before_opened"))
    lengths = [row.get(name, "") for name in ("occupied", "shelving")]
    if all(text.isascii() and text.replace(".", "", 1).isdigit() for text in lengths) and float(lengths[0]) > float(
        lengths[1]
    ):
        yield warning("overfull", "", Message("reports.overfull"))

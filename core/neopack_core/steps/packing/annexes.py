"""The papers that a transfer has only if there is something to declare: encrypted records, and what goes in boxes."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from neopack_core.model.records import Folder, Record
from neopack_core.plumbing.messages import tr
from neopack_core.steps.media.layout import HANDOVER
from neopack_core.steps.media.media_set import MediaSet
from neopack_core.steps.packing.plan import Plan
from neopack_core.steps.paperwork import papers
from neopack_core.steps.paperwork.forms import Block, BoxLabel, Column, Fields, Grid, NewPage, Section, Text, Title
from neopack_core.steps.screening.numbers import mask

_BY_HAND = "\n \n "  # room for a line of handwriting


@dataclass(frozen=True, slots=True)
class Boxed:
    """A paper record, or one enclosure (별송) of a record. ``medium`` is the one that holds the record's package."""

    folder: Folder
    record: Record
    kind: str
    quantity: str
    medium: str


def _packed(plan: Plan) -> Iterator[tuple[Folder, Record, str]]:
    for medium in plan.media:
        for directory in medium.directories:
            yield from ((directory.folder, p.record, medium.name) for p in directory.packages if p.record)


def encrypted_files(plan: Plan) -> list[tuple[Record, str, str]]:
    """Each packed file under a password or DRM: its record, its name and its medium."""
    names = defaultdict(list)
    for file in plan.review.screening.locked:
        names[file.subject].append(file.name)
    packed = _packed(plan) if names else ()
    return [(record, name, medium) for _, record, medium in packed for name in names.get(str(record.id), ())]


def boxes(plan: Plan) -> dict[str, list[Boxed]]:
    """In the order of their numbers. What has no box comes last, under the empty name."""
    held: dict[str, list[Boxed]] = defaultdict(list)
    for folder, record, medium in _packed(plan):
        if (holding := record.holding) and holding.box:
            names = holding.box.split(", ")
            amount = str(holding.quantity or "")
            amount = tr("annex.shared", quantity=amount) if amount and len(names) > 1 else amount
            for name in names:
                held[name].append(Boxed(folder, record, tr("annex.the_record"), amount, medium))
        for each in record.enclosures:
            held[each.box].append(Boxed(folder, record, each.kind, str(each.quantity), medium))
    order = sorted(held, key=lambda name: (not name, re.sub("[0-9]+", lambda digits: digits[0].zfill(12), name)))
    return {name: held[name] for name in order}


def write_annexes(out: Path, plan: Plan, media_set: MediaSet) -> None:
    from neopack_core.steps.paperwork.pdf import write_pdf

    locked, boxed, footer = encrypted_files(plan), boxes(plan), papers.footer(media_set)
    for name, title, blocks in (
        (papers.ENCRYPTED, tr("annex.encrypted"), list(_encrypted(plan, locked)) if locked else []),
        (papers.BOX_LIST, tr("annex.box_list"), list(_box_list(plan, boxed)) if boxed else []),
        (papers.BOX_LABELS, tr("annex.box_labels"), list(_box_labels(plan, boxed))),
    ):
        if blocks:
            write_pdf(out / HANDOVER / name, blocks, title=title, footer=footer)
        else:
            (out / HANDOVER / name).unlink(missing_ok=True)


def heading(plan: Plan, title: str) -> Iterator[Block]:
    agency = plan.settings.agency
    yield Title(title, f"{agency.name} ({agency.code})  ·  {_period(plan)}")
    if plan.keys.are_for_practice:
        yield Text(tr("media.practice"), is_centred=True)


def _period(plan: Plan) -> str:
    return tr("paper.year_and_round", year=plan.options.year, round=plan.options.round)


def _encrypted(plan: Plan, locked: Sequence[tuple[Record, str, str]]) -> Iterator[Block]:
    """시행령 제31조의2. The form starts a page of its own, so that it can be sealed while the list is filed."""
    number, file = Column(tr("paper.number"), 7, is_number=True), Column(tr("annex.file"), 30)
    yield from heading(plan, tr("annex.encrypted"))
    yield Text(tr("annex.encrypted_note", count=len(locked)))
    yield Grid(
        (number, Column(tr("paper.id"), 27), Column(tr("paper.title"), 30), file, Column(tr("paper.medium"), 11)),
        [
            (str(index), record.id.in_list, mask(record.title), mask(name), medium)
            for index, (record, name, medium) in enumerate(locked, 1)
        ],
    )
    yield NewPage()
    yield from heading(plan, tr("annex.unlocking"))
    yield Text(tr("annex.unlocking_note"))
    yield Grid(
        (number, file, Column(tr("annex.how_locked"), 20), Column(tr("annex.secret"), 48)),
        [(str(index), mask(name), tr("annex.lock_kinds"), _BY_HAND) for index, (_, name, _) in enumerate(locked, 1)],
    )
    yield Fields(
        [
            (tr("annex.drm_product"), _BY_HAND, tr("annex.contact"), ""),
            (tr("paper.sender"), f"{plan.settings.sender.name}   {tr('paper.sign_here')}", tr("paper.date"), _BY_HAND),
        ]
    )


def _box_list(plan: Plan, boxed: Mapping[str, Sequence[Boxed]]) -> Iterator[Block]:
    """시행령 제40조⑥."""
    yield from heading(plan, tr("annex.box_list"))
    yield Text(tr("annex.box_note", boxes=sum(map(bool, boxed)), count=sum(map(len, boxed.values()))))
    columns = (
        Column(tr("paper.id"), 27),
        Column(tr("paper.title"), 29),
        Column(tr("annex.folder"), 19),
        Column(tr("annex.kind"), 14),
        Column(tr("annex.quantity"), 10, is_number=True),
        Column(tr("paper.medium"), 10),
        Column(tr("annex.tick"), 7),
    )
    for name, items in boxed.items():
        yield Section(tr("annex.box", name=name) if name else tr("annex.no_box"))
        rows = [
            (i.record.id.in_list, mask(i.record.title), i.folder.title, i.kind, i.quantity, i.medium, "") for i in items
        ]
        yield Grid(columns, rows)


def _box_labels(plan: Plan, boxed: Mapping[str, Sequence[Boxed]]) -> Iterator[Block]:
    names = [name for name in boxed if name]
    for place, name in enumerate(names, 1):
        items = boxed[name]
        years = sorted({item.record.created.year for item in items})
        fields = (
            (tr("annex.department"), _few([item.record.department_name for item in items])),
            (tr("annex.years"), f"{years[0]}~{years[-1]}" if years[1:] else str(years[0])),
            (tr("annex.retention"), _few([item.folder.retention.value for item in items])),
            (tr("annex.task"), _few([item.folder.task_name for item in items])),
            (tr("paper.contents"), tr("annex.in_box", count=len(items), kinds=_few([item.kind for item in items]))),
        )
        warning = tr("media.practice") if plan.keys.are_for_practice else ""
        among = tr("annex.box_place", place=place, total=len(names))
        yield BoxLabel(tr("annex.box_number"), name, among, plan.settings.agency.name, _period(plan), fields, warning)


def _few(values: Sequence[str]) -> str:
    different = list(dict.fromkeys(values))
    shown = ", ".join(different[:3])
    return tr("annex.and_more", shown=shown, count=len(different) - 3) if different[3:] else shown

"""Screens the picked records: for viruses before the review, and for personal numbers after it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from neopack_core.formats.documents.condition import Condition
from neopack_core.model import settings
from neopack_core.model.codes import ComponentType, Disclosure
from neopack_core.model.records import Content
from neopack_core.plumbing import clock, processes
from neopack_core.plumbing.findings import Finding, Refusal, error, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import Conditions, Review
from neopack_core.steps.screening.first_look import first_look
from neopack_core.steps.screening.hits import Hits
from neopack_core.steps.screening.model import NamedFile, Scan, ScanResult, Screening, Search
from neopack_core.steps.screening.numbers import find_numbers, mask
from neopack_core.steps.screening.scanners import Answer, NoDefinitions, State, choose_scanner
from neopack_core.steps.screening.search import search_files
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.values import BadValue

PERSONAL_DATA = "personal-data"

_Key = tuple[str, int, int]
# By each file's path, size and time. A scanner's answers hold only for its definitions of that day.
Answers = dict[tuple[str, str], dict[_Key, Answer]]
Searches = dict[_Key, Hits]


def _key(content: Content) -> _Key:
    return str(content.path), content.size_bytes, content.modified_ns


def scan_for_viruses(
    picked: Sequence[Item], chosen: settings.Scanner, known: Answers, progress: Progress
) -> tuple[Sequence[Item], Scan, list[Finding]]:
    """The items with an error for each infected file, and what is to be said of the scan as a whole.

    The failure of a scanner that the settings ask for is an error. One that neopack merely found only warns, so that
    a PC whose scanner is switched off can still hand over. The papers call neither a pass.
    """
    records = [item.record for item in picked if item.record]
    contents = {c.path: c for r in records if not r.package for part in r.components for c in part.contents}
    is_asked_for = chosen != settings.Scanner()
    try:
        scanner = choose_scanner(chosen)
    except Refusal as refusal:
        return picked, Scan(ScanResult.FAILED, refusal.finding.subject), [refusal.finding]
    if scanner is None or not contents:
        return picked, Scan(), []
    product, made = scanner.describe()
    scan = Scan(ScanResult.CLEAN, product, made.isoformat() if made else "")
    answers = known.setdefault((repr(chosen), repr(scan)), {})
    if wanted := [path for path, content in contents.items() if _key(content) not in answers]:
        progress.start(Message("screening.scanning", product=product), len(wanted))
        try:
            found = list(scanner.scan(wanted, progress))
        except NoDefinitions:
            fault = error("virus-scan", product, Message("screening.no_definitions", product=product))
            return picked, replace(scan, result=ScanResult.NO_DEFINITIONS), [fault] if is_asked_for else []
        answers.update((_key(contents[path]), answer) for path, answer in found if answer.state is not State.FAILED)

    states = {path: answers.get(_key(content), Answer(State.FAILED)).state for path, content in contents.items()}
    counts = Counter(states.values())
    scanned = counts[State.CLEAN] + counts[State.INFECTED]
    unscanned = len(contents) - scanned + sum(bool(record.package) for record in records)  # these are in base64
    result = ScanResult.FAILED if not scanned else ScanResult.PARTIAL if unscanned else ScanResult.CLEAN
    scan = replace(scan, result=result, scanned=scanned, unscanned=unscanned, infected=counts[State.INFECTED])
    fails_records = is_asked_for and counts[State.FAILED] < len(contents)  # each of which can then be left out
    findings = []
    for state, key in ((State.FAILED, "screening.scanner_failed"), (State.TOO_BIG, "screening.too_big")):
        is_grave = is_asked_for and state is State.FAILED
        if counts[state] and not (is_grave and fails_records):
            first = next(path for path, each in states.items() if each is state)
            message = Message(key, product=product, count=counts[state], name=mask(first.name))
            findings.append((error if is_grave else warning)("virus-scan", product, message))

    def faults(item: Item) -> Iterator[Finding]:
        for part in item.record.components if item.record and not item.record.package else ():
            place = item.entry.at(Column.BODY if part.type is ComponentType.BODY else Column.ATTACHMENTS)
            for content in part.contents:
                about = {"name": mask(content.path.name), "product": product}
                if states[content.path] is State.INFECTED:
                    threat = answers[_key(content)].threat or Message("screening.some_threat")
                    yield error("virus", item.subject, Message("screening.infected", threat=threat, **about), place)
                elif states[content.path] is State.FAILED and fails_records:
                    yield error(
                        "virus-scan", item.subject, Message("screening.scanner_failed", count=1, **about), place
                    )

    if counts[State.CLEAN] < len(contents):
        picked = [replace(item, findings=(*item.findings, *faults(item))) for item in picked]
    return picked, scan, findings


def declared_scan(product: str, definitions: str) -> Scan:
    """The clerk's word that another product found nothing in the originals."""
    try:
        made = parse_moment(definitions.strip()).date()
    except BadValue:
        made = None
    if not product.strip() or made is None or made > clock.now().date():
        raise Refusal("bad-option", product or definitions, Message("screening.bad_declaration"))
    return Scan(ScanResult.DECLARED, " ".join(product.split())[:100], made.isoformat())


def look_ahead(picked: Sequence[Item], conditions: Conditions, searches: Searches | None, progress: Progress) -> None:
    """Where the files are many, fills in on all cores what the review and the search would work out on one."""
    today, orders = clock.now().date(), dict[_Key, tuple[Path, date | None]]()
    for record in (item.record for item in picked if item.record and not item.record.package):
        is_searched = searches is not None and record.disclosure is Disclosure.OPEN
        for part in record.components:
            if (key := _key(part.original)) not in conditions:
                orders[key] = (part.original.path, today if is_searched else None)
    if len(orders) < processes.MANY_FILES:
        return
    progress.start(Message("screening.looking"), len(orders))
    seen = processes.map_in_workers(first_look, orders.values(), [key[1] for key in orders], progress)
    shared: dict[Condition | Hits, Any] = {}  # most are equal, and are held once
    for key, (condition, hits) in zip(orders, seen, strict=True):
        if condition:
            conditions[key] = shared.setdefault(condition, condition)
        if hits and searches is not None:
            searches[key] = shared.setdefault(hits, hits)


def search_for_numbers(picked: Sequence[Item], known: Searches, progress: Progress) -> tuple[Search, list[Finding]]:
    """The archive publishes what is marked 공개: its files, their names and its title."""
    today, findings = clock.now().date(), []
    opened = [(item, item.record) for item in picked if item.record and item.record.disclosure is Disclosure.OPEN]
    originals = (part.original for _, record in opened if not record.package for part in record.components)
    wanted: dict[Path, _Key] = {content.path: key for content in originals if (key := _key(content)) not in known}
    if wanted:
        progress.start(Message("screening.searching"), len(wanted))
        for path, hits in search_files(list(wanted), today, progress):
            known[wanted[path]] = hits
    searched, with_numbers, unsearched = 0, 0, []
    for item, record in opened:
        names = [part.name for part in record.components]
        messages = [
            Message("screening.in_name", name=mask(name))
            for name in (record.title, *names)
            if len(name) >= 13 and any(find_numbers([(None, name)], today))
        ]
        for part in record.components:
            hits = Hits(is_searched=False) if record.package else known[_key(part.original)]
            searched, with_numbers = searched + hits.is_searched, with_numbers + bool(hits.count)
            if not hits.is_searched:
                unsearched.append(NamedFile(item.subject, part.name))
            if hits.count:
                messages.append(_numbers_in(mask(part.name), hits))
        for message in messages:
            place = item.entry.at(Column.DISCLOSURE)
            is_telling = mask(str(place.path)) != str(place.path)  # in a plain directory, it is the file itself
            findings.append(warning(PERSONAL_DATA, item.subject, message, None if is_telling else place))
    return Search(searched, with_numbers, tuple(unsearched)), findings


def _numbers_in(name: str, hits: Hits) -> Message:
    where = Message("screening.on_pages", name=name, pages=", ".join(map(str, hits.pages))) if hits.pages else name
    return Message("screening.in_file", where=where, count=hits.count, example=hits.example)


def with_screening(
    reviewed: Review, scan: Scan, search: Search | None, findings: Sequence[Finding], conditions: Conditions
) -> Review:
    locked = (
        NamedFile(str(record.id), part.name)
        for folder in reviewed.folders
        for record in folder.records
        for part in record.components
        if not record.package and (condition := conditions.get(_key(part.original))) and condition.is_locked
    )
    return replace(
        reviewed,
        findings=(*reviewed.findings, *findings),
        is_blocked=reviewed.is_blocked or any(finding.is_error for finding in findings),
        screening=Screening(scan, search, tuple(locked)),
    )

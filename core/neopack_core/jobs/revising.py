"""Revises one package: checks it and the changes, writes the modified NEO, and reads that back."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from neopack_core.formats.documents.condition import UNKNOWN_TYPE, examine
from neopack_core.formats.neo import editing, payload
from neopack_core.formats.neo.compose import reasons_text
from neopack_core.formats.neo.editing import FIELDS, Field
from neopack_core.formats.neo.history import Step, history_of
from neopack_core.formats.neo.modified import Revision, write_modified
from neopack_core.formats.neo.reader import Package, read_package
from neopack_core.formats.neo.verify import Criteria, Verdict, criteria_for, verify_package
from neopack_core.formats.signing.keys import Keys, check_keys
from neopack_core.model.codes import ComponentType, Disclosure
from neopack_core.model.records import Component
from neopack_core.model.settings import Register, Settings
from neopack_core.plumbing import clock, files
from neopack_core.plumbing.findings import Finding, Refusal, error, has_errors, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks import retention
from neopack_core.steps.checks.contents import objections
from neopack_core.steps.checks.sender import settings_faults
from neopack_core.steps.copies.components import Preserver
from neopack_core.steps.sources import values
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.locate import describe

REASON_NEEDED = Message("revise.needs_why")

_ALIASES = {
    "철제목": editing.TITLE,
    "건제목": editing.TITLE,
    "공개여부": editing.DISCLOSURE,
    "내용요약": editing.SUMMARY,
}
_NAMES = {name.lower(): each for each in FIELDS for name in (each.name, each.element)} | _ALIASES


@dataclass(frozen=True, slots=True)
class Request:
    """``typed`` holds the new values as the clerk typed them. ``convert`` makes preservation copies of additions.

    ``with_records`` gives a folder's new retention to its records too, whose new versions go beside ``out``.
    """

    source: Path
    out: Path
    typed: Mapping[Field, str] = field(default_factory=dict)
    additions: Sequence[Path] = ()
    why: str = ""
    convert: bool = True
    with_records: bool = False


@dataclass(frozen=True, slots=True)
class Revised:
    """``history`` ends in the new version, and is empty if nothing was written. ``records`` were revised along."""

    findings: tuple[Finding, ...]
    history: tuple[Step, ...] = ()
    records: tuple[Path, ...] = ()


def parse_assignments(words: Sequence[str]) -> dict[Field, str]:
    """From ``제목=새 제목``."""
    typed: dict[Field, str] = {}
    for word in words:
        name, sign, value = word.partition("=")
        named = _NAMES.get(values.plain(name).lower())
        if not sign or named is None:
            known = ", ".join(each.name for each in FIELDS)
            raise Refusal("usage", name, Message("revise.unknown_field", name=name, known=known))
        if typed.setdefault(named, value) != value:
            raise Refusal("usage", name, Message("revise.set_twice", name=named.name))
    return typed


def open_verified(source: Path, criteria: Criteria, progress: Progress) -> tuple[Package, Verdict]:
    progress.start(Message("stage.verifying"), source.stat().st_size, in_bytes=True)
    package = read_package(source, progress, thorough=True)
    return package, verify_package(package, criteria, progress)


def revise(request: Request, settings: Settings, keys: Keys, progress: Progress) -> Revised:
    """The source is only read, and no file is replaced."""
    criteria = criteria_for(settings).for_own(keys)
    _require_new(request.out)
    findings = [*settings_faults(settings), *check_keys(keys, clock.now())]
    prepared = _prepare(request, settings, criteria, findings, progress)
    followers = _followers(request, *prepared, findings, progress) if prepared else []
    for follower in followers:  # all are checked before any is written, and only one is held at a time
        _prepare(follower, settings, criteria, findings, progress)
    if prepared is None or has_errors(findings):
        return Revised(tuple(dict.fromkeys(findings)))
    # The folder comes last, so that the same request takes up an interrupted one.
    for follower in followers:
        if (record := _prepare(follower, settings, criteria, findings, progress)) is None:
            return Revised(tuple(dict.fromkeys(findings)))
        _write(follower.out, *record, settings, keys, criteria, progress)
    package, revision = prepared
    if added := revision.additions:
        preserver = Preserver(added, progress, convert=request.convert, converter=settings.converter)
        revision = replace(revision, additions=[preserver.preserved(c, package.subject, findings) for c in added])
    written = _write(request.out, package, revision, settings, keys, criteria, progress)
    return Revised(tuple(dict.fromkeys(findings)), tuple(history_of(written)), tuple(each.out for each in followers))


def _prepare(
    request: Request, settings: Settings, criteria: Criteria, findings: list[Finding], progress: Progress
) -> tuple[Package, Revision] | None:
    """None for a package that fails verification."""
    try:
        package, verdict = open_verified(request.source, criteria, progress)
    except Refusal as refusal:
        findings += (refusal.finding, _unverified(request.source))
        return None
    findings += verdict.findings + verdict.notices
    if not verdict.passed:
        findings.append(_unverified(package.subject))
        return None
    return package, _revision(request, package, settings.register, findings)


def _followers(
    request: Request, package: Package, revision: Revision, findings: list[Finding], progress: Progress
) -> list[Request]:
    """The revisions of its records that a folder's new retention takes along."""
    if not (period := revision.changes.get(editing.RETENTION)):
        return []
    if not package.is_folder:
        findings += retention.folder_faults(package, period, request.source, request.out, progress)
        return []
    lagging, absent = retention.lagging_records(package, period, request.source, request.out, progress)
    findings += absent
    if lagging and not request.with_records:
        findings.append(warning(retention.CODE, package.subject, Message("revise.records_lag", count=len(lagging))))
        return []
    reason = revision.changes.get(editing.RETENTION_REASON, editing.RETENTION_REASON.read(package.metadata))
    typed = {editing.RETENTION: period, editing.RETENTION_REASON: reason}
    followers = [Request(path, request.out.with_name(path.name), typed) for path in lagging]
    for follower in followers:
        _require_new(follower.out, is_taken=follower.out == request.out)
    return followers


def _write(
    out: Path,
    package: Package,
    revision: Revision,
    settings: Settings,
    keys: Keys,
    criteria: Criteria,
    progress: Progress,
) -> Package:
    contents = (content for component in revision.additions for content in component.contents)
    size = package.scan.size_bytes + sum(payload.encoded_size(content.size_bytes) for content in contents)
    files.require_space(out.parent, size + len(package.scan.skeleton))
    out.parent.mkdir(parents=True, exist_ok=True)
    progress.start(Message("stage.writing"), size, in_bytes=True)
    with files.atomic_write(out, size) as stream:
        write_modified(package, revision, settings, keys, clock.now(), stream, progress)
        stream.flush()
        written, verdict = open_verified(Path(stream.name), criteria, progress)
        if fault := next((f for f in verdict.findings + verdict.notices if f.is_error), None):
            raise Refusal(fault.code, fault.subject, Message("revise.read_back", cause=fault.message))
    return written


def check_request(request: Request, package: Package, settings: Settings, progress: Progress) -> list[Finding]:
    """What can be said of a request before there are keys."""
    _require_new(request.out)
    findings = list(settings_faults(settings))
    _followers(request, package, _revision(request, package, settings.register, findings), findings, progress)
    return findings


def _require_new(out: Path, *, is_taken: bool = False) -> None:
    if is_taken or out.exists():
        raise Refusal("file-exists", out, Message("revise.exists", path=out))


def _unverified(subject: object) -> Finding:
    return error("not-revisable", subject, Message("revise.unverified"))


def _revision(request: Request, package: Package, answers: Register, findings: list[Finding]) -> Revision:
    """Adds what is wrong with the request to ``findings``."""
    subject, faults = package.subject, list[Finding]()

    @contextmanager
    def collecting() -> Iterator[None]:
        try:
            yield
        except values.BadValue as fault:
            faults.append(error(fault.code, subject, fault.message))

    wanted: dict[Field, str] = {}
    additions, why = [], ""
    for each, text in request.typed.items():
        with collecting():  # reasons that were typed apart stand before those in brackets
            read = _values(each, text, answers)
            wanted = read | wanted | {each: read[each]}
    for path in request.additions:
        with collecting():
            additions.append(_attachment(path, subject, faults))
    with collecting():
        why = values.free_text(request.why.strip())
    if wanted.get(editing.DISCLOSURE) == Disclosure.OPEN != package.metadata.text(editing.DISCLOSURE.path):
        wanted = dict.fromkeys((editing.REASONS, editing.LIMITED, editing.DUE), "") | wanted
    if wanted.get(editing.RETENTION, period := editing.RETENTION.read(package.metadata)) != period:
        # The earlier grounds were for the earlier period, and a reason for a change of rights is none for this.
        is_for_rights = any(each.event and text != each.read(package.metadata) for each, text in wanted.items())
        wanted.setdefault(editing.RETENTION_REASON, "" if is_for_rights else why)
    changes = {each: wanted[each] for each in FIELDS if each in wanted and wanted[each] != each.read(package.metadata)}
    revision = Revision(changes, additions, why)
    findings += faults
    if not has_errors(faults):
        findings += _objections(revision, package)
    return revision


def _values(target: Field, typed: str, answers: Register) -> dict[Field, str]:
    """A value is read as in a register, where 비공개(5호) gives the reasons too."""
    text = values.free_text(typed.strip())
    if not text and target.is_required:
        raise values.BadValue("B204", Message("settings.required", label=target.label))
    if text and target is editing.DISCLOSURE:
        disclosure, reasons = values.disclosure(text, answers.disclosure_2)
        return {target: disclosure} | ({editing.REASONS: reasons_text(reasons)} if reasons else {})
    readers: dict[Field, Callable[[str], str]] = {
        editing.RETENTION: lambda text: values.retention(text, answers.retention_30),
        editing.ACCESS: values.access,
        editing.REASONS: lambda text: reasons_text(values.reasons(text)),
        editing.DUE: lambda text: parse_moment(text).isoformat(),
    }
    return {target: readers.get(target, str)(text) if text else ""}


def _attachment(path: Path, subject: str, faults: list[Finding]) -> Component:
    content = describe(path.absolute(), str(path))
    name = values.free_text(path.name)
    with path.open("rb") as stream:
        condition = examine(stream)
    for found in objections(name, content.format_name, content.size_bytes, condition, noted=False):
        faults.append(Finding(found.code, found.severity, subject, found.message))
    media_type = condition.kind.media_type if condition.kind else UNKNOWN_TYPE
    return Component(name, ComponentType.ATTACHMENT, replace(content, media_type=media_type))


def _objections(revision: Revision, package: Package) -> Iterator[Finding]:
    subject = package.subject
    if not (revision.changes or revision.additions):
        yield error("no-change", subject, Message("revise.no_change"))
    if revision.additions and package.is_folder:
        yield error("not-revisable", subject, Message("revise.folder_has_no_files"))
    names = Counter(fold(name) for name in [c.name for c in package.components] + [c.name for c in revision.additions])
    for name in dict.fromkeys(each.name for each in revision.additions if names[fold(each.name)] > 1):
        yield warning("same-name", subject, Message("revise.same_name", name=name))
    pair = (editing.DISCLOSURE, editing.REASONS)
    disclosure, reasons = (revision.changes.get(each, package.metadata.text(each.path)) for each in pair)
    if revision.changes.keys() & pair and disclosure != Disclosure.OPEN and not reasons:
        yield error("B203", subject, Message("revise.no_reason", disclosure=disclosure))
    elif not revision.why and any(each.needs_reason for each in revision.changes):
        yield error("B203", subject, REASON_NEEDED)

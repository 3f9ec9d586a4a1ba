"""Gives each document of a review its format, and its preservation copy (문서보존포맷) or the reason for none."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from neopack_core.formats.documents.condition import PDF
from neopack_core.formats.documents.failure import Reason
from neopack_core.formats.documents.outcomes import Outcome
from neopack_core.model.records import Component, Content, Record
from neopack_core.model.settings import Converter
from neopack_core.plumbing.findings import Finding, Place, Severity
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import LeftOut, Review, gaps
from neopack_core.steps.copies.components import Preserver
from neopack_core.steps.sources.columns import Column


def add_copies(
    review: Review,
    progress: Progress,
    *,
    convert: bool,
    converter: Converter | None = None,
    supplied: Mapping[Path, Path] | None = None,
) -> Review:
    """The review with formats, copies and histories filled in, and a warning for each document left without a copy.

    Without ``convert`` no copy is made, and those that the clerk brought are still checked: the ones that the register
    names, and ``supplied`` by the paths of their originals. The copies are files in the cache, which keep their size
    and time until ``cache.release`` is called or this process ends.
    """
    records = [record for folder in review.folders for record in folder.records if not record.package]
    given = {record.id: [_with_supplied(c, supplied or {}) for c in record.components] for record in records}
    components = [component for group in given.values() for component in group]
    preserver = Preserver(components, progress, convert=convert, converter=converter or Converter())
    findings, left_out = list(review.findings), []
    known = {(finding.subject, finding.message.params.get("name")) for finding in findings if finding.code == "D001"}

    def sound(records: Sequence[Record]) -> Iterator[Record]:
        for record in records:
            progress.check()
            if record.package:
                yield record
                continue
            first = len(preserver.outcomes)
            done = tuple(preserver.preserved(component, record.id, findings) for component in given[record.id])
            damaged = (o for o in preserver.outcomes[first:] if o.reason is Reason.DAMAGED)
            damage = tuple(_damage(record, o) for o in damaged if (o.subject, o.component.name) not in known)
            findings.extend(damage)
            if any(finding.is_error for finding in damage):
                left_out.append(LeftOut(str(record.id), record.title, damage))
            else:
                is_same = all(new is old for new, old in zip(done, record.components, strict=True))
                yield record if is_same else replace(record, components=done)

    folders = tuple(
        replace(folder, records=kept) for folder in review.folders if (kept := tuple(sound(folder.records)))
    )
    if left_out:
        offered = Counter(item.folder_id for item in review.items)
        findings = [finding for finding in findings if finding.code not in ("partial-folder", "part-alone")]
        findings += gaps(folders, offered)
    return replace(
        review,
        folders=folders,
        left_out=(*review.left_out, *left_out),
        findings=tuple(findings),
        is_blocked=review.is_blocked or not folders,
        copies=tuple(preserver.outcomes),
    )


def _with_supplied(component: Component, supplied: Mapping[Path, Path]) -> Component:
    if (path := supplied.get(component.original.path) if supplied else None) is None:
        return component
    state = path.stat()
    return replace(component, copy=Content(path, state.st_size, state.st_mtime_ns, "pdf", media_type=PDF.media_type))


def _damage(record: Record, outcome: Outcome) -> Finding:
    """As in the check, damage that the record itself describes only warns."""
    is_noted = any(remark.startswith(f"{Column.CONDITION}:") for remark in record.remarks)
    severity = Severity.WARNING if is_noted else Severity.ERROR
    message = Message("copies.does_not_open", name=outcome.component.name)
    return Finding("D001", severity, outcome.subject, message, Place(outcome.component.original.path))

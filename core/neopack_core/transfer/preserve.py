"""Gives each document of a review its format, and its preservation copy (문서보존포맷) or the reason for none."""

from dataclasses import replace

from neopack_core.checks.review import Review
from neopack_core.preservation.components import Preserver
from neopack_core.progress import Progress
from neopack_core.records.model import Record


def add_copies(review: Review, progress: Progress, *, convert: bool) -> Review:
    """The review with formats, copies and histories filled in, and a warning for each document left without a copy.

    Without ``convert`` no copy is made, and those that the clerk brought are still checked. The copies are files in
    the cache, which keep their size and time until ``cache.release`` is called or this process ends.
    """
    components = [c for folder in review.folders for r in folder.records if not r.package for c in r.components]
    findings = list(review.findings)
    preserver = Preserver(components, progress, convert=convert)

    def of_record(record: Record) -> Record:
        progress.check()
        if record.package:
            return record
        done = tuple(preserver.preserved(component, record.id, findings) for component in record.components)
        is_same = all(new is old for new, old in zip(done, record.components, strict=True))
        return record if is_same else replace(record, components=done)

    folders = tuple(replace(folder, records=tuple(map(of_record, folder.records))) for folder in review.folders)
    return replace(review, folders=folders, findings=tuple(findings))

"""Finds the files in a directory of downloads, and in the ZIPs that only wrap them."""

import os
from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from neopack_core.formats.documents import cache
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Place, Refusal, error, explain
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.downloads import zips
from neopack_core.steps.sources.downloads.naming import read_name, stem_of
from neopack_core.steps.sources.entry import Source
from neopack_core.steps.sources.walking import FileList, Walker

KIND = "downloads"


@dataclass(frozen=True, slots=True)
class Download:
    """``parts`` are the directories that lead to it from the top one, and a ZIP counts as one."""

    directory: str
    name: str
    parts: tuple[str, ...] = ()

    @property
    def path(self) -> str:
        return os.path.join(self.directory, self.name)  # noqa: PTH118 - a Path for each would double the time

    @property
    def shown(self) -> str:
        return "/".join((*self.parts[1:], self.name))


def scan_downloads(path: Path, ignored: Container[str], progress: Progress) -> tuple[Source, list[Download]]:
    """``ignored`` are the job's other sources, such as the export, which often lies among its downloads."""
    top = files.long_path(path)
    walker, downloads, wrappers, members = Walker(top, progress), [], set(), list[Download]()
    for inner, names in walker.below(top):
        directory, parts = str(top.joinpath(*inner)), (top.name, *inner)
        has_zips = any(name.lower().endswith(".zip") for name in names)
        loose = {_document(name) for name in names if not name.lower().endswith(".zip")} if has_zips else set()
        for name in names:
            download = Download(directory, name, parts)
            if download.path in ignored:
                wrappers.add((directory, name))
                continue
            try:
                held = list(_unwrapped(download, loose, progress)) if name.lower().endswith(".zip") else []
            except (Refusal, OSError) as failure:
                walker.findings.append(explain(failure, download.path))
                continue
            if held:
                wrappers.add((directory, name))
                members += held
            downloads += held or [download]
    cache.forget_unzipped(zips.KEPT_DAYS)
    if not walker.found and not walker.findings:
        walker.findings.append(error("no-records", path, Message("downloads.no_files"), Place(path)))
    found = chain(
        (pair for pair in walker.found.pairs() if pair not in wrappers), ((m.directory, m.name) for m in members)
    )
    return Source(path, KIND, findings=tuple(walker.findings), files=FileList(found)), downloads


def _document(name: str) -> tuple[str, str]:
    read = read_name(stem_of(name))
    return read.office, read.number


def _unwrapped(download: Download, loose: Container[tuple[str, str]], progress: Progress) -> Iterator[Download]:
    """Nothing, for a ZIP that is itself a document's attachment: that is a record's file, and goes as it is.

    ``loose`` are the documents that have a file beside it.
    """
    stem = stem_of(download.name)
    own = read_name(stem)
    if own.role:
        return
    members = zips.members_of(Path(download.path))
    around = {name.number for name in map(read_name, download.parts[1:]) if name.is_sure}
    inner = (read_name(stem_of(part)) for _, parts in members for part in parts)
    if not own.is_sure:
        wraps = any(name.is_sure and (not around or (name.is_marked and name.number in around)) for name in inner)
    else:
        is_beside_its_body = bool(own.title) and (own.office, own.number) in loose
        wraps = not is_beside_its_body or any(name.role or name.number == own.number for name in inner)
    if wraps:
        for (_, parts), file in zip(members, zips.unzip(Path(download.path), members, progress), strict=True):
            yield Download(str(file.parent), file.name, (*download.parts, stem, *parts[:-1]))

"""Compares files with the checksum lists that name them, both ways, and an output folder with its own notes."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.resources.abc import Traversable

from neopack_core.plumbing.files import PARTIAL_SUFFIX
from neopack_core.plumbing.findings import Finding, Place, Refusal, error, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media import layout
from neopack_core.steps.media.checksums import read_checksums, sha256_of
from neopack_core.steps.media.discovery import Survey, size_of
from neopack_core.steps.media.image_reader import SUFFIX
from neopack_core.steps.media.media_set import TRANSFER, MediaSet, read_media_set
from neopack_core.steps.media.readme import Mark, mark_of, read_mark
from neopack_core.steps.media.run_state import RunState

Parts = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class _Listed:
    """A checksum list whose paths lead from ``root``. With a ``split``, it answers only for that split folder."""

    path: Parts
    root: Traversable
    digests: Mapping[str, str]
    split: str = ""


class Sums:
    """Collects the lists and the notes of a survey. ``marks`` are by the path of each medium's root."""

    def __init__(self, found: Survey, progress: Progress) -> None:
        self._found, self._progress = found, progress
        self._lists: list[_Listed] = []
        self._images: list[tuple[Traversable, str]] = []
        self.findings: list[Finding] = []
        self.marks: dict[Parts, Mark] = {}
        for path, root in found.roots.items():
            if not any(self._lists_name((*path, name)) for name in (layout.CHECKSUMS, layout.NOTE)):  # else it is cargo
                mark = self._take(path, root, root)
                if mark:
                    self.marks[path] = mark

    @property
    def files(self) -> int:
        return sum(len(listed.digests) for listed in self._lists)

    def _lists_name(self, path: Parts) -> bool:
        above = (each for each in self._lists if path[: len(each.path)] == each.path)
        return any("/".join(path[len(each.path) :]) in each.digests for each in above)

    def _take(self, path: Parts, root: Traversable, notes: Traversable, split: str = "") -> Mark | None:
        note, checksums, mark = notes / layout.NOTE, notes / layout.CHECKSUMS, None
        try:
            mark = read_mark(note) if note.is_file() else None
        except (Refusal, OSError) as failure:
            self.findings.append(explain(failure, note))
        try:
            if checksums.is_file():
                self._lists.append(_Listed(path, root, read_checksums(checksums), split))
                if mark and sha256_of(checksums, self._progress) != mark.list_sha256:
                    self.findings.append(_differs(checksums))
            elif mark or split:
                self.findings.append(error("checksum", checksums, Message("medium.no_list"), Place.of(checksums)))
        except (Refusal, OSError) as failure:
            self.findings.append(explain(failure, checksums))
        return mark

    def take_output(self, path: Parts, out: Traversable, run_state: RunState, *, with_images: bool) -> None:
        """A finished output folder. One of an earlier release has no media.json."""
        media_set = read_media_set(out)
        if media_set is None or media_set.kind == TRANSFER:
            marks = {s: self._take(path, out, out / layout.HANDOVER / s, s) for s in run_state.splits}
        else:
            marks = {split: self.marks.get((*path, split)) for split in run_state.splits}
        for volume in media_set.volumes if media_set else ():
            if media_set and marks.get(volume.name) != mark_of(media_set, volume):
                self.findings.append(error("checksum", volume.name, Message("medium.note_differs", name=volume.name)))
        if with_images:
            self._take_images(out, media_set)

    def _take_images(self, out: Traversable, media_set: MediaSet | None) -> None:
        images = out / layout.IMAGES
        wanted = {v.image_name: v.image_sha256 for v in media_set.volumes if v.image_sha256} if media_set else {}
        for name, digest in wanted.items():
            if (images / name).is_file():
                self._images.append((images / name, digest))
            else:
                self.findings.append(error("medium-missing", name, Message("medium.split_missing", name=name)))
        for file in images.iterdir() if images.is_dir() else ():
            if file.name.endswith(PARTIAL_SUFFIX):
                self.findings.append(unfinished(file))
            elif file.name.lower().endswith(SUFFIX) and file.name not in wanted:
                self.findings.append(error("mixed-runs", file, Message("medium.split_foreign", name=file.name)))

    def faults(self, known: Mapping[str, str | None], passed_over: Container[str] = ()) -> Iterator[Finding]:
        """``known`` has the hashes of the files that were read already."""
        yield from self.findings
        unread = list(self._images)
        for listed in self._lists:
            for name, digest in listed.digests.items():
                self._progress.check()
                file = listed.root.joinpath(*name.split("/")) if layout.is_inner_path(name) else None
                if file and str(file) in passed_over:
                    continue
                if file and (found := known.get(str(file))):
                    yield from [_differs(file)] if found != digest else ()
                elif file and file.is_file():
                    unread.append((file, digest))
                else:
                    yield error("checksum", name, Message("medium.checksum_missing"), Place.of(name))
        self._progress.start(Message("medium.comparing"), sum(size_of(file) for file, _ in unread), in_bytes=True)
        for file, digest in unread:
            try:
                if sha256_of(file, self._progress, counted=True) != digest:
                    yield _differs(file)
            except OSError as failure:
                yield explain(failure, file)
        yield from self._unlisted()

    def _nearest(self, path: Parts, split: str = "") -> _Listed | None:
        above = [each for each in self._lists if path[: len(each.path)] == each.path and each.split in ("", split)]
        return max(above, key=lambda each: len(each.path), default=None)

    def _unlisted(self) -> Iterator[Finding]:
        for folder in self._found.folders:
            if listed := self._nearest(folder.path, folder.split):
                here = "/".join(folder.path[len(listed.path) :])
                names = [f.name for f in folder.files] + [f"{layout.PACKAGES}/{p.name}" for p in folder.packages]
                for name in names:
                    if f"{here}/{name}" not in listed.digests and (name.endswith(".neo") or "_TRANSLIST_" in name):
                        yield error("checksum", f"{here}/{name}", Message("medium.checksum_unlisted"), Place.of(name))
        # A stick may hold the owner's other files, so only the medium's own directories are looked at.
        tops = {each.path: _top_directories(list(each.digests)) for each in self._lists}
        for path, file in self._found.others.items():
            if (listed := self._nearest(path)) and "/".join(inner := path[len(listed.path) :]) not in listed.digests:
                if file.name.endswith(PARTIAL_SUFFIX):
                    yield unfinished(file)
                elif inner[0] in tops[listed.path]:
                    yield warning("stray-file", file, Message("medium.checksum_unlisted"), Place.of(file))


def _top_directories(names: Sequence[str]) -> set[str]:
    return {name.partition("/")[0] for name in names}


def _differs(file: Traversable) -> Finding:
    return error("checksum", file, Message("medium.checksum_differs"), Place.of(file))


def unfinished(file: object) -> Finding:
    return error("unfinished", file, Message("medium.unfinished"), Place.of(file))

"""Decides for each file of an accepted record whether it may go. In doubt, it stays."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from neopack_core.jobs.disposal.model import AcceptedFolder, Disposal, Held, Kind, shown
from neopack_core.ledger import holdings
from neopack_core.ledger.holdings import Claim, Use
from neopack_core.ledger.model import Entry, Medium, Sending, State, key_of
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal, explain, warning
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media import layout
from neopack_core.steps.media.run_state import read_run_state
from neopack_core.steps.recording.runs import enter_or_warn
from neopack_core.steps.recording.tracing import claims_of_old_run, dispatch_of, needs_of_old_run, package_path


@dataclass(frozen=True, slots=True)
class Run:
    sending: Sending
    entries: Sequence[Entry]
    media: Sequence[Medium]
    has_left: bool


@dataclass(slots=True)
class _Candidate:
    """``states`` are the sizes and times with which it was accepted, for a file that is not neopack's own."""

    kind: Kind
    folders: set[str] = field(default_factory=set)
    states: set[tuple[int, int]] = field(default_factory=set)


class Survey:
    """A file may go when something on the list holds it, and nothing else does that is not destroyed already."""

    def __init__(self, folders: Sequence[AcceptedFolder], done: Collection[str], runs: Sequence[Run]) -> None:
        self._folders, self.done = folders, done
        self._listed = {key_of(entry.id): entry for folder in folders for entry in folder.entries}
        self._titles = {key_of(entry.id): entry.title for run in reversed(runs) for entry in run.entries}
        self._candidates: dict[Path, _Candidate] = {}
        self._needed: dict[Path, str] = {}  # with the title of what needs it
        self._doubted: dict[Path, int] = {}  # with the run that may have been sent instead
        self._discs: list[Message] = []
        self._findings: list[Finding] = []

    def trace(self, run: Run, progress: Progress) -> list[Claim]:
        """What is traced in full is noted, so that it is still known when the packages have been destroyed."""
        own = {key for key, entry in self._listed.items() if entry.sending == run.sending.id}
        if not own:
            return needs_of_old_run(run.sending, progress)
        claims, unknown = claims_of_old_run(run.sending, run.entries, progress)
        if not unknown:
            self._findings += enter_or_warn(lambda ledger: holdings.note_claims(ledger, run.sending.id, claims))
        if count := len(unknown & own):
            sources = ", ".join(map(str, run.sending.sources))
            message = Message("disposal.untraced", sending=run.sending.title, count=count, sources=sources)
            self._findings.append(warning("untraced", run.sending.out, message))
        self._findings.append(warning("untraced", "", Message("disposal.old_cache")))
        return claims

    def add_claim(self, sending: int, claim: Claim) -> None:
        entry = self._listed.get(claim.key)
        if entry is None:
            if claim.key not in self.done:
                self._needed[claim.path] = claim.title or self._titles.get(claim.key, claim.key)
        elif claim.use is Use.CACHED:
            self._offer(claim.path, Kind.CACHED, entry)
        elif claim.use is Use.SOURCE and sending == entry.sending:  # what another run held, the archive never took
            self._offer(claim.path, Kind.SOURCE, entry).states.add((claim.size_bytes, claim.modified_ns))

    def doubt(self, runs: Sequence[Run], claims: Sequence[tuple[int, Claim]]) -> None:
        """An acceptance names a round and no run. If nothing shows which of two runs left, only what both hold may go."""
        rounds = {run.sending.id: run.sending.round_code for run in runs}
        shown_to_have_left = {run.sending.id for run in runs if run.has_left}
        rivals = defaultdict(list)
        for run in runs:
            for entry in run.entries:
                if entry.is_folder and entry.state is State.PACKED:
                    rivals[key_of(entry.id), run.sending.round_code].append(run.sending.id)
        held = {(sending, c.key, c.path): c for sending, c in claims} if rivals else {}
        for (sending, key, path), claim in held.items():
            listed = self._listed.get(key)
            if listed and listed.sending == sending and sending not in shown_to_have_left and claim.use is Use.SOURCE:
                for rival in rivals.get((key_of(listed.folder), rounds[sending]), ()):
                    if held.get((rival, key, path)) != claim:
                        self._doubted[path] = rival

    def add_output(self, run: Run) -> None:
        """The packages, lists and images of the accepted run, and of those that it corrected."""
        sending, dispatch = run.sending, dispatch_of(run.sending)
        keyed = [(key_of(entry.id), entry) for entry in run.entries]
        if not any(key in self._listed for key, _ in keyed):
            return
        directories: dict[tuple[str, str], list[tuple[str, Entry]]] = defaultdict(list)
        for key, entry in keyed if self._is_in_place(sending) else ():
            directories[entry.folder, entry.media[0]].append((key, entry))
        for (_, medium), members in directories.items():
            packages = package_path(sending, members[0][1]).parent
            shared = {packages.with_name(name): Kind.OUTPUT for name in (dispatch.list_name, dispatch.end_name)}
            shared[files.long_path(sending.out) / layout.IMAGES / f"{medium}.iso"] = Kind.IMAGE
            if free := [entry for key, entry in members if self._is_free(key, sending)]:
                for path, kind in (shared | {packages / entry.file: Kind.OUTPUT for entry in free}).items():
                    self._offer(path, kind, free[0])
            for key, entry in members:
                if not self._is_free(key, sending) and key not in self.done:
                    self._needed |= dict.fromkeys((*shared, packages / entry.file), entry.title)
        held = {entry.media[0] for key, entry in keyed if not self._is_free(key, sending) and key not in self.done}
        freed = {entry.media[0] for key, entry in keyed if self._is_free(key, sending)} - held
        self._discs += (
            Message("disposal.discs", sending=sending.title, medium=disc.name, count=len(disc.copies))
            for disc in run.media
            if disc.copies and disc.name in freed
        )

    def result(self, progress: Progress) -> Disposal:
        looked = progress.over(Message("disposal.looking"), sorted(self._candidates, key=str))
        found = [held for path in looked if (held := self._look_at(path, self._candidates[path]))]
        present = {held.path for held in found}
        absent = [path for path, each in self._candidates.items() if each.kind is Kind.SOURCE and path not in present]
        findings = dict.fromkeys((*self._findings, *_unplugged(absent)))
        return Disposal(tuple(self._folders), tuple(found), len(absent), tuple(self._discs), tuple(findings))

    def _is_free(self, key: str, sending: Sending) -> bool:
        return key in self._listed and sending.id <= self._listed[key].sending

    def _offer(self, path: Path, kind: Kind, entry: Entry) -> _Candidate:
        candidate = self._candidates.setdefault(path, _Candidate(kind))
        candidate.folders.add(key_of(entry.folder))
        return candidate

    def _is_in_place(self, sending: Sending) -> bool:
        """An output folder that was emptied and used again has another run's images under the same names."""
        try:
            run_state = read_run_state(files.long_path(sending.out))
        except (Refusal, OSError) as failure:
            cause = explain(failure)
            self._findings.append(warning(cause.code, cause.subject, cause.message))
            return False
        is_in_place = run_state.started == sending.started if run_state else sending.out.is_dir()
        if not is_in_place:
            message = Message("disposal.output_gone", sending=sending.title, path=sending.out)
            self._findings.append(warning("output-gone", sending.out, message))
        return is_in_place

    def _look_at(self, path: Path, candidate: _Candidate) -> Held | None:
        folders, stays = frozenset(candidate.folders), None
        try:
            state = path.stat()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as failure:
            return Held(candidate.kind, path, 0, folders, explain(failure, shown(path)).message)
        if path in self._needed:
            stays = Message("disposal.needed", title=self._needed[path])
        elif path in self._doubted:
            stays = Message("disposal.doubted", number=self._doubted[path])
        elif candidate.states and (state.st_size, state.st_mtime_ns) not in candidate.states:
            stays = Message("disposal.changed")
        return Held(candidate.kind, path, state.st_size, folders, stays)


def _unplugged(absent: Sequence[Path]) -> Iterator[Finding]:
    """A file on a drive that is not connected is not destroyed."""
    for drive in map(Path, sorted({path.anchor for path in absent})):
        if not drive.exists():
            yield warning("file-missing", shown(drive), Message("disposal.unplugged", path=shown(drive)))

"""What the wizard's pages hand to one another."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from neopack_core.formats.signing.keys import Keys
from neopack_core.jobs.practice import agency
from neopack_core.jobs.transfer import Memory
from neopack_core.model import remembered
from neopack_core.model.remembered import Preferences
from neopack_core.model.settings import Settings, load_settings
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Finding
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import Review
from neopack_core.steps.packing.build import Report
from neopack_core.steps.packing.plan import Plan
from neopack_core.steps.sources.edits import Step
from neopack_core.steps.sources.interpreting.records import Item
from neopack_core.steps.sources.inventory import Inventory, take_inventory
from neopack_core.steps.sources.picking import Picking
from neopack_core.steps.sources.saved_job import Job, job_for, new_job, save_job
from neopack_core.steps.sources.trees.levels import Level, Levels, survey_levels

# The preferences that belong to a job, since its output can be resumed only with the same ones.
_CHOICES = ("year", "round", "capacity", "fill_percent", "keep_order", "copies", "images")


@dataclass(frozen=True, slots=True)
class Loaded:
    """The records as a worker has read or mended them."""

    job: Job
    inventory: Inventory
    picking: Picking
    trees: Mapping[Path, Sequence[Level]] | None = None  # what its directories hold, where it read them afresh


@dataclass
class TransferState:
    """A practice run leaves no trace in what the real one remembers.

    In a resend, ``only`` names what is offered, and ``remarks`` are what the archive said of it.
    ``decided`` are the sources whose role the clerk has set. That of the others is guessed anew at each reading.
    """

    settings: Settings
    preferences: Preferences
    is_practice: bool = False
    job: Job = field(default_factory=new_job)
    sources: list[Path] = field(default_factory=list)
    decided: set[Path] = field(default_factory=set)
    only: tuple[str, ...] = ()
    remarks: tuple[Finding, ...] = ()
    inventory: Inventory = field(default_factory=Inventory)
    picking: Picking = field(default_factory=lambda: Picking(()))
    memory: Memory = field(default_factory=Memory)
    review: Review | None = None
    is_stale: bool = False  # the sources must be read again
    skip_invalid: bool = False
    keys: Keys | None = None
    plan: Plan | None = None
    out: Path | None = None
    report: Report | None = None
    _stored: Job | None = None

    @classmethod
    def recalled(cls) -> "TransferState":
        preferences, year = remembered.recall_preferences(), clock.now().year
        if preferences.chosen_in != year:
            preferences = replace(preferences, year=year, round=0, chosen_in=year)
        return cls(remembered.recall_settings(), preferences)

    @classmethod
    def for_practice(cls, practice: agency.Practice) -> "TransferState":
        preferences = Preferences(year=clock.now().year, capacity=agency.CAPACITY, output_parent=str(practice.out))
        return cls(
            load_settings(practice.settings),
            preferences,
            is_practice=True,
            sources=[practice.source, *practice.guide.paths],
        )

    @classmethod
    def resumed(cls, job: Job) -> "TransferState":
        state = cls.recalled()
        state.job, state.sources, state.out = job, list(job.sources), job.out
        state.picking, state.decided = Picking((), job.unpicked), set(job.guide.paths)
        state.sources += (path for path in job.guide.paths if path not in state.sources)
        state.preferences = remembered.with_values(state.preferences, dict(job.choices))
        return state

    @classmethod
    def resend(cls, sources: Iterable[Path], only: Iterable[str], remarks: Iterable[Finding]) -> "TransferState":
        state = cls.recalled()
        state.sources, state.only, state.remarks = list(sources), tuple(only), tuple(remarks)
        return state

    def loader(self) -> Callable[[Progress], Loaded]:
        """A job for a worker, which reads the sources afresh."""
        sources, answers, job, only = tuple(self.sources), self.settings.register, self.job, self.only
        unpicked, is_new = set(self.picking.unpicked), not (self.is_practice or job.saved or job.steps)
        was_hidden, decided = self.picking.hidden, job.guide.of(self.decided.intersection(sources))

        def load(progress: Progress) -> Loaded:
            earlier = job_for(sources, job) if is_new else None
            own, guide = earlier or job, earlier.guide if earlier and not decided.paths else decided
            inventory = take_inventory(sources, answers, progress, own.steps, guide=guide, may_guess=True)
            own = replace(own, guide=(guide := inventory.opened.guide))
            trees = {path: survey_levels(path) for path in (*guide.files, *guide.levels)}
            hidden = was_hidden
            if only:
                wanted = {item.entry.key for item in inventory.named(only, must_exist=False)}
                hidden = frozenset(item.entry.key for item in inventory.items if item.entry.key not in wanted)
            return Loaded(own, inventory, Picking(inventory.items, unpicked, hidden), trees)

        return load

    def mender(self, steps: Sequence[Step]) -> Callable[[Progress], Loaded]:
        """A job for a worker, which lays these steps over the sources as they were read."""
        self.keep_steps(steps)
        job, before, answers, picking = self.job, self.inventory, self.settings.register, self.picking
        unpicked, hidden = set(picking.unpicked), picking.hidden

        def mend(progress: Progress) -> Loaded:
            inventory = before if before.steps == job.steps else before.mended(job.steps, answers, progress)
            return Loaded(job, inventory, Picking(inventory.items, unpicked, hidden))

        return mend

    def keep_steps(self, steps: Sequence[Step]) -> None:
        """Saved at once, so that an edit survives even if the worker is stopped."""
        if tuple(steps) != self.job.steps:
            self.job = replace(self.job, steps=tuple(steps), saved=clock.now())
        self.remember()

    def picker(self, is_wanted: Callable[[Item], bool]) -> Callable[[Progress], Loaded]:
        """A job for a worker, which picks just those records."""
        job, inventory, hidden = self.job, self.inventory, self.picking.hidden

        def pick(_: Progress) -> Loaded:
            unpicked = (item.entry.key for item in inventory.items if not is_wanted(item))
            return Loaded(job, inventory, Picking(inventory.items, unpicked, hidden))

        return pick

    def set_role(self, directory: Path, levels: Levels | None) -> None:
        self.job = replace(self.job, guide=self.job.guide.with_role(directory, levels))
        self.decided.add(directory)

    def use_folder_table(self, path: Path) -> None:
        self.sources = [*(each for each in self.sources if each not in (self.job.guide.folders, path)), path]
        self.job = replace(self.job, guide=replace(self.job.guide, folders=path))
        self.decided.add(path)

    def take(self, loaded: Loaded) -> None:
        self.job, self.inventory, self.picking = loaded.job, loaded.inventory, loaded.picking
        self.is_stale = False
        if loaded.inventory.items:  # else the source has moved, and the clerk has yet to add it again
            self.only = ()

    def remember(self) -> None:
        if self.is_practice:
            return
        remembered.remember_settings(self.settings)
        language = remembered.recall_preferences().language
        remembered.remember_preferences(replace(self.preferences, language=language))
        if self.sources:
            choices = tuple((name, getattr(self.preferences, name)) for name in _CHOICES)
            picks = frozenset(self.picking.unpicked)
            job = replace(self.job, sources=tuple(self.sources), unpicked=picks, choices=choices, out=self.out)
            if job != self._stored or not job.file.exists():  # each page asks, and a large job takes a moment
                save_job(job)
                self._stored = job

    def finish(self) -> None:
        """The job is kept, since a resend needs its edits, but is no longer offered for resuming."""
        self.job = replace(self.job, is_finished=True)
        self.remember()

"""What the clerk says of the sources beyond naming them: the folder table, the downloads, and what levels mean."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from neopack_core.steps.sources.trees.levels import Levels


@dataclass(frozen=True, slots=True)
class Guide:
    """All paths are absolute. A directory with empty ``levels`` is said to be one folder."""

    folders: Path | None = None
    files: tuple[Path, ...] = ()
    levels: Mapping[Path, Levels] = field(default_factory=dict)

    @property
    def paths(self) -> tuple[Path, ...]:
        return (*self.files, *([self.folders] if self.folders else ()), *self.levels)

    def of(self, paths: Iterable[Path]) -> "Guide":
        """What it says of these alone."""
        kept = set(paths)
        return Guide(
            self.folders if self.folders in kept else None,
            tuple(path for path in self.files if path in kept),
            {path: levels for path, levels in self.levels.items() if path in kept},
        )

    def with_role(self, directory: Path, levels: Levels | None) -> "Guide":
        """With None, the directory holds downloads."""
        rest = self.of(path for path in self.paths if path != directory)
        if levels is None:
            return Guide(rest.folders, (*rest.files, directory), rest.levels)
        return Guide(rest.folders, rest.files, {**rest.levels, directory: levels})

"""What the wizard's pages hand to one another."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from neopack_core import clock, remembered
from neopack_core.checks.review import Conditions, Review
from neopack_core.practice import agency
from neopack_core.remembered import Preferences
from neopack_core.settings import Settings, load_settings
from neopack_core.signing.keys import Keys
from neopack_core.sources.inventory import Inventory
from neopack_core.sources.picking import Picking
from neopack_core.transfer.build import Report
from neopack_core.transfer.plan import Plan


@dataclass
class TransferState:
    """A practice run leaves no trace in what the real one remembers."""

    settings: Settings
    preferences: Preferences
    is_practice: bool = False
    sources: list[Path] = field(default_factory=list)
    inventory: Inventory = field(default_factory=Inventory)
    picking: Picking = field(default_factory=lambda: Picking(()))
    conditions: Conditions = field(default_factory=dict)
    review: Review | None = None
    is_stale: bool = False  # the sources must be read again
    skip_invalid: bool = False
    keys: Keys | None = None
    plan: Plan | None = None
    out: Path | None = None
    report: Report | None = None

    @classmethod
    def recalled(cls) -> "TransferState":
        preferences, year = remembered.recall_preferences(), clock.now().year
        if preferences.chosen_in != year:
            preferences = replace(preferences, year=year, round=0, chosen_in=year)
        return cls(remembered.recall_settings(), preferences)

    @classmethod
    def for_practice(cls, practice: agency.Practice) -> "TransferState":
        preferences = Preferences(year=clock.now().year, capacity=agency.CAPACITY, output_parent=str(practice.out))
        return cls(load_settings(practice.settings), preferences, is_practice=True, sources=[practice.register])

    def remember(self) -> None:
        if not self.is_practice:
            remembered.remember_settings(self.settings)
            language = remembered.recall_preferences().language
            remembered.remember_preferences(replace(self.preferences, language=language))

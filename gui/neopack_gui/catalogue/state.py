"""What the catalogue wizard's pages hand to one another."""

from dataclasses import dataclass, field
from pathlib import Path

from neopack_core.jobs.catalogue.choices import Choices, recall_choices
from neopack_core.jobs.catalogue.draft import Draft
from neopack_core.jobs.catalogue.handover import Handover, Order
from neopack_core.jobs.catalogue.model import Catalogue


@dataclass
class CatalogueState:
    """``saved`` is the catalogue as some file last held it, and ``earlier`` what Undo goes back to."""

    choices: Choices = field(default_factory=recall_choices)
    path: Path | None = None
    structure: str = ""
    draft: Draft | None = None
    saved: Catalogue | None = None
    earlier: list[Catalogue] = field(default_factory=list)
    order: Order | None = None
    out: Path | None = None
    handover: Handover | None = None

    @property
    def has_unsaved_changes(self) -> bool:
        return self.draft is not None and self.draft.catalogue is not self.saved

"""What a business system's cards state that the production report asks for, and a package has no element for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True, slots=True)
class Handover:
    """인수인계, as the card spells it: take_takovr_div_cd, the other department's code, and the date or year."""

    direction: str
    department: str
    date: str


@dataclass(frozen=True, slots=True)
class FolderFacts:
    """``type`` is folder_type_div_cd, ``summary`` is creat_purps, and ``officers`` are those in charge of the task."""

    type: str = ""
    summary: str = ""
    officers: tuple[str, ...] = ()
    handovers: tuple[Handover, ...] = ()


@dataclass(frozen=True, slots=True)
class CardFacts:
    """``kind`` is A1 to A4, and ``file_types`` has each file's doc_type_cd."""

    kind: str
    id: str
    folder: FolderFacts
    file_types: Mapping[Path, str] = field(default_factory=dict)

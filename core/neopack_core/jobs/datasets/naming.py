"""Finds the table or column that a typed name means."""

import difflib
from collections.abc import Mapping, Sequence
from typing import TypeVar

from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import fold

T = TypeVar("T")


def find(typed: str, spellings: Mapping[T, Sequence[str]]) -> T:
    """The one thing with that spelling: exactly, or else in any letter case."""
    matches = [thing for thing, names in spellings.items() if typed in names]
    matches = matches or [thing for thing, names in spellings.items() if fold(typed.strip()) in map(fold, names)]
    if len(matches) == 1:
        return matches[0]
    if matches:
        names = ", ".join(spellings[thing][-1] for thing in matches)
        raise Refusal("ambiguous-name", typed, Message("export.ambiguous", name=typed, names=names))
    close = difflib.get_close_matches(typed, [names[-1] for names in spellings.values()], 3, 0)
    raise Refusal("unknown-name", typed, Message("export.unknown", name=typed, names=", ".join(close) or "-"))

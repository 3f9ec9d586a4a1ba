"""Tells the two kinds of a package's description apart: a summary in free words, and a remark that keeps one value."""

import re

_REMARK = re.compile(r"[^:\n]{1,30}: ")


def is_remark(text: str) -> bool:
    """A remark is ``label: value``. It may be the only trace of that value, so a new summary must not replace it."""
    return bool(_REMARK.match(text))

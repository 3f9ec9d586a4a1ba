"""Tells the two kinds of a package's description apart: a summary in free words, and a remark that keeps one value."""

import re

_REMARK = re.compile(r"[^:\n]{1,30}: |\[[^\n]*\]\n")


def is_remark(text: str) -> bool:
    """A remark is ``label: value``, or such lines under a ``[heading]``.

    It may be the only trace of its value, so a new summary must not replace it.
    """
    return bool(_REMARK.match(text))

"""Chooses this system's way of burning."""

import sys

from neopack_core.steps.burning.drives import Burner


def system_burner() -> Burner:
    if sys.platform == "win32":
        from neopack_core.steps.burning.imapi import Imapi
        from neopack_core.steps.burning.windows import WindowsCom

        return Imapi(WindowsCom())
    from neopack_core.steps.burning.xorriso import Xorriso

    return Xorriso()

"""The archive's error codes (NAK 29-2, 5.2.2.4) in a few words each."""

import re

from neopack_core.plumbing.messages import tr

_CODE = re.compile(r"A(?:101|20[1-7]|30[1-4])|B(?:101|20[1-4])|C00[1-6]|D00[1-3]|Z101")


def code_meaning(code: str) -> str:
    """The code beside what it means. Empty for one of neopack's own, which is for programs."""
    if _CODE.fullmatch(code):
        return f"{code} {tr(f'codes.means_{code.lower()}')}"
    return code if code[:1].isupper() else ""

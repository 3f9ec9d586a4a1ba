"""Where everything lies in an output folder and on a medium (NAK 29-2, 4.3.2.1)."""

import hashlib
import re
from pathlib import PurePosixPath

from neopack_core.formats.archive_messages.transfer_list import Dispatch
from neopack_core.model.identifiers import FolderId, RecordId

HANDOVER = "handover"
IMAGES = "images"
PACKAGES = "neo"
CHECKSUMS = "SHA256SUMS"
NOTE = "README.txt"

SPLIT_NAME = re.compile(r"(?P<year>[0-9]{4})_(?P<number>[0-9]+)")

_USUAL_SERIAL = re.compile("[0-9]{6}")


def split_name(year: int, number: int) -> str:
    """이관년도_분할횟수번호."""
    return f"{year}_{number}"


def split_path(dispatch: Dispatch, number: int) -> PurePosixPath:
    """From the output folder, or from a medium's root, down to one split folder."""
    year = dispatch.year
    return PurePosixPath(
        dispatch.agency_code, "send", "transfer", str(year), f"{dispatch.round:02}", split_name(year, number)
    )


def checksums_path(split: str) -> PurePosixPath:
    """Where the output folder keeps the checksum list that goes to the root of a split's medium."""
    return PurePosixPath(HANDOVER, split, CHECKSUMS)


def is_inner_path(path: str) -> bool:
    """Whether a path from a checksum list stays below the list's root, on any system."""
    return not ({"", ".", ".."} & set(path.split("/")) or set(path) & set("\\:\0"))


def package_name(identifier: FolderId | RecordId) -> str:
    """At most 30 characters: the identifier itself where that is short enough, and else its hash."""
    if isinstance(identifier, RecordId) and _USUAL_SERIAL.fullmatch(identifier.serial):
        return f"DET{str(identifier).replace('-', '')}.neo"
    digest = hashlib.sha256(str(identifier).encode("utf-8")).hexdigest()[:23].upper()
    return f"{'DOC' if isinstance(identifier, FolderId) else 'DET'}{digest}.neo"

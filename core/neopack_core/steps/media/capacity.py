"""How much a medium holds, and how much of it a file takes."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

# The smallest in each family: DVD+R, DVD-R DL, and Blu-ray as Windows formats it, with spare areas.
DISCS = {
    "cd": 737_280_000,
    "dvd": 4_700_372_992,
    "dvd-dl": 8_543_666_176,
    "bd25": 24_220_008_448,
    "bd50": 48_440_016_896,
    "bd100": 96_882_130_944,
}
DISC_NAMES = {
    "cd": "CD-R 700 MB",
    "dvd": "DVD 4.7 GB",
    "dvd-dl": "DVD DL 8.5 GB",
    "bd25": "Blu-ray 25 GB",
    "bd50": "Blu-ray 50 GB",
    "bd100": "Blu-ray 100 GB",
}

_SECTOR_BYTES = 2048
_SIZE = re.compile(r"([0-9]{1,18}(?:\.[0-9]{1,9})?) ?(?:([kmgt])(i?))?b?")


@dataclass(frozen=True, slots=True)
class Capacity:
    """A plain size limits the sum of a split folder's files. A ``disc`` limits the image, file system included."""

    size_bytes: int
    disc: str = ""

    @property
    def base_cost(self) -> int:
        """The volume's own structures, the directories above the folders, and the files at its root."""
        return 2_000_000 if self.disc else 0

    @property
    def directory_cost(self) -> int:
        return 4 * _SECTOR_BYTES if self.disc else 0

    @property
    def rounding_cost(self) -> int:
        """The most that a file's last sector can waste."""
        return _SECTOR_BYTES if self.disc else 0

    def file_cost(self, size_bytes: int) -> int:
        """On a disc: whole sectors, one more for its UDF entry, its directory record and its line in SHA256SUMS."""
        if not self.disc:
            return size_bytes
        return (-(-size_bytes // _SECTOR_BYTES) + 1) * _SECTOR_BYTES + 512


def parse_capacity(text: str, fill_percent: float = 100) -> Capacity:
    """``dvd``, ``5GB`` (5 × 10⁹ bytes) or ``700MiB``, of which ``fill_percent`` may be used."""
    word = unicodedata.normalize("NFKC", text).strip().lower()
    if not 0 < fill_percent <= 100:
        raise Refusal("bad-option", fill_percent, Message("media.bad_fill", value=fill_percent))
    size = Decimal(DISCS.get(word, 0))
    if match := _SIZE.fullmatch(word):
        size = Decimal(match[1]) * (1024 if match[3] else 1000) ** ("kmgt".index(match[2]) + 1 if match[2] else 0)
    usable = int(size * Decimal(str(fill_percent)) / 100)
    if usable <= 0:
        raise Refusal("bad-option", text, Message("media.bad_capacity", value=text, discs=", ".join(DISCS)))
    return Capacity(usable, word if word in DISCS else "")

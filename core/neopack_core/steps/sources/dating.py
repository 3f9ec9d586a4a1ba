"""Finds a date for a file that no register describes: in its name, in its text, or in its properties."""

import re
import unicodedata
import zipfile
from contextlib import suppress
from datetime import UTC, datetime
from functools import lru_cache
from itertools import islice
from pathlib import Path

from neopack_core.formats.documents.failure import Failure
from neopack_core.formats.documents.sandbox import Sandbox
from neopack_core.formats.documents.text import Reader, Unreadable, read_text, reader_of
from neopack_core.plumbing import clock
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.dates import parse_moment
from neopack_core.steps.sources.values import BadValue

_DAY = re.compile(
    r"(?<![0-9])((?:19|20)[0-9]{2})(?:([01][0-9])([0-3][0-9])| ?[-._년] ?([0-9]{1,2}) ?[-._월] ?([0-9]{1,2}))(?![0-9])"
)
_SHORT_DAY = re.compile(r"[\[('’]?([0-9]{2})[-.]?([01][0-9])[-.]?([0-3][0-9])(?![0-9])")
_YEAR = re.compile(r"((?:19|20)\d\d)(?:\s?(학년도)|년도?)?(?![^\W_])(?!\s?[-~.]\s?\d{4})")
# The foot of an official letter: 시행 총무과-140 (2015. 3. 4.) 접수 세정과-77 (2015. 3. 5.)
_FOOT = r"\s*[^\n()]{0,40}?-\s*\d+\s*\(\s*(\d{4}[^()]{4,14})\)"
_LINES = (re.compile(r"접\s*수" + _FOOT), re.compile(r"시\s*행" + _FOOT))
_LETTER_CHARACTERS, _LETTER_PAGES = 30_000, 10
_PROPERTIES = {
    "meta.xml": rb"<meta:creation-date>([^<]+)",
    "docProps/core.xml": rb"<dcterms:created[^>]*>([^<]+)",
    "Contents/content.hpf": rb'name="CreatedDate"[^>]*>([^<]+)',
}
_HWP_CREATED = 12


def day_in_name(name: str, year: int | None = None) -> datetime | None:
    """A leading 150304 counts only in the ``year`` that it would mean. A day yet to come is a deadline, not a date."""
    name = unicodedata.normalize("NFKC", name)
    days = [[int(part) for part in match.groups() if part] for match in _DAY.finditer(name)]
    if year and (short := _SHORT_DAY.match(name)) and int(short[1]) == year % 100:
        days.append([year, int(short[2]), int(short[3])])
    for number, month, day in days:
        with suppress(ValueError):
            if (named := datetime(number, month, day)) <= clock.now():
                return named
    return None


@lru_cache(maxsize=1024)
def year_of(directory: str) -> tuple[int, bool] | None:
    """The year with which a directory's name begins, and whether it is a school year, which ends with February."""
    found = _YEAR.match(unicodedata.normalize("NFKC", directory).strip("[( "))
    return (int(found[1]), bool(found[2])) if found and int(found[1]) <= clock.now().year else None


def dates_of(body: Path, sandbox: Sandbox, progress: Progress) -> list[datetime]:
    """The day on which a letter was received, that on which it was sent, and when the file says that it was made."""
    with suppress(Failure, OSError):  # whatever is wrong with the file is found by the checks
        return sandbox.call(progress, _dates_in, body) if reader_of(body) is Reader.NATIVE else _dates_in(body)
    return []


def _dates_in(body: Path) -> list[datetime]:
    text, created = "", None
    with suppress(Unreadable):
        for page, piece in read_text(body):
            text += piece + "\n"
            if len(text) > _LETTER_CHARACTERS or (page or 0) >= _LETTER_PAGES:
                break
    with suppress(Exception):  # each of three libraries has errors of its own for a damaged file
        created = _created(body)
    stamped = (day_in_name(" ".join(found.split())) for line in _LINES for found in line.findall(text))
    return list(filter(None, (*stamped, created)))


def saved_at(file: Path) -> datetime:
    """Of a link's target, where it has one."""
    seconds = (file.stat() if file.exists() else file.lstat()).st_mtime
    return clock.to_korean(datetime.fromtimestamp(max(0, seconds), UTC))


def _created(path: Path) -> datetime | None:
    with path.open("rb") as stream:
        start = stream.read(8)
    if start.startswith(b"PK"):
        with zipfile.ZipFile(path) as archive:
            for name in islice(_PROPERTIES.keys() & archive.namelist(), 1):
                with archive.open(name) as member, suppress(BadValue):
                    if found := re.search(_PROPERTIES[name], member.read(100_000)):
                        return parse_moment(found[1].decode("utf-8").strip())
    elif start.startswith(b"\xd0\xcf\x11\xe0"):
        import olefile

        with olefile.OleFileIO(str(path)) as compound:
            for name in filter(compound.exists, ("\x05HwpSummaryInformation", "\x05SummaryInformation")):
                made = compound.getproperties(name, convert_time=True).get(_HWP_CREATED)
                if isinstance(made, datetime) and made.year > 1980:
                    return clock.to_korean(made.replace(tzinfo=UTC, microsecond=0))
    elif start.startswith(b"%PDF"):
        import pikepdf
        from pikepdf.models.metadata import decode_pdf_date

        with pikepdf.open(path) as pdf:
            noted = decode_pdf_date(str(pdf.docinfo["/CreationDate"]))
        return clock.to_korean(noted) if noted.tzinfo else noted
    return None

"""Tries the fonts, each converter and the virus scanner."""

import secrets
from collections.abc import Iterator, Mapping
from pathlib import Path

from PIL import ImageFont

from neopack_core.formats.documents import cache
from neopack_core.formats.documents.condition import UNKNOWN_TYPE, examine
from neopack_core.formats.documents.convert import Method
from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.fonts import bundled as fonts
from neopack_core.jobs.doctor.lines import Grade, Line
from neopack_core.jobs.doctor.samples import samples
from neopack_core.model.records import Content
from neopack_core.model.settings import Converter, Settings
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.copies.converting import make_copies
from neopack_core.steps.screening.scanners import NoDefinitions, State, choose_scanner

_NO_LETTER = "\U0010fffd"


def try_fonts() -> Iterator[Line]:
    letters = {fonts.sans: "똠", fonts.serif: "똠", fonts.chinese: "档", fonts.mathematics: "∑", fonts.symbols: "☎"}
    broken = [find.__name__ for find, letter in letters.items() if not _draws(find(), letter)]
    if broken:
        yield Line("fonts", "bundled", Grade.ERROR, Message("doctor.fonts_broken"), " ".join(broken))
    else:
        yield Line("fonts", "bundled", Grade.GOOD, Message("doctor.fonts_good"))


def _draws(path: Path, letter: str) -> bool:
    try:
        with path.open("rb") as stream:
            font = ImageFont.truetype(stream, 24)
    except OSError:
        return False
    return bytes(font.getmask(letter)) != bytes(font.getmask(_NO_LETTER))


def try_converters(settings: Settings, scratch: Path, progress: Progress) -> Iterator[Line]:
    """By the way that a transfer's files take, through the cache and the sandboxes."""
    contents = {
        kind: _written(scratch / f"시험 문서.{kind}", data) for kind, data in samples(secrets.randbits(40)).items()
    }
    try:
        outcomes = make_copies(contents.values(), progress)
        yield from (_judged(kind, outcomes[content.path]) for kind, content in contents.items())
        if settings.converter.command:
            yield _agencys(settings.converter, contents, progress)
    finally:
        cache.release()


def _agencys(converter: Converter, contents: Mapping[str, Content], progress: Progress) -> Line:
    """The agency's own converter, on one of the kinds that it is set up for."""
    formats = {name.lower().lstrip(".") for name in converter.formats}
    if (content := next((contents[kind] for kind in contents if kind in formats), None)) is None:
        return Line("converters", "agency", Grade.NOTE, Message("doctor.agency_untried"))
    outcome = make_copies([content], progress, converter.command)[content.path]
    if isinstance(outcome, Failure):
        message = Message("doctor.agency_failed", why=outcome.message)
        return Line("converters", "agency", Grade.WARNING, message, outcome.reason)
    return Line("converters", "agency", Grade.GOOD, Message("doctor.agency_good", kind=content.format_name.upper()))


def _written(path: Path, data: bytes) -> Content:
    path.write_bytes(data)
    with path.open("rb") as stream:
        kind, state = examine(stream).kind, path.stat()
    media_type = kind.media_type if kind else UNKNOWN_TYPE
    return Content(path, state.st_size, state.st_mtime_ns, path.suffix[1:], media_type=media_type)


def _judged(kind: str, outcome: cache.Entry | Failure) -> Line:
    name = Message("doctor.older_office") if kind == "rtf" else "HWP, HWPX" if kind == "hwpx" else kind.upper()
    if isinstance(outcome, Failure):
        if outcome.reason is Reason.NO_OFFICE:
            return Line("converters", kind, Grade.NOTE, Message("doctor.no_office", kind=name))
        message = Message("doctor.converter_failed", kind=name, why=outcome.reason.message)
        return Line("converters", kind, Grade.ERROR, message, f"{outcome.reason} {outcome.detail.partition(':')[0]}")
    if outcome.method == Method.PAGE_IMAGES:
        return Line("converters", kind, Grade.WARNING, Message("doctor.converter_pictures", kind=name))
    return Line("converters", kind, Grade.GOOD, Message("doctor.converter_good", kind=name))


def try_scanner(settings: Settings, scratch: Path, progress: Progress) -> Iterator[Line]:
    """With a harmless file: the usual test virus would raise an alarm at the agency's security desk."""
    if (scanner := choose_scanner(settings.scanner)) is None:
        yield Line("scanner", "none", Grade.NOTE, Message("doctor.no_scanner"))
        return
    (harmless := scratch / "검사 시험.txt").write_text("neopack", encoding="ascii")
    name, day = scanner.describe()
    try:
        answers = [answer.state for _, answer in scanner.scan([harmless], progress)]
    except NoDefinitions:
        answers = []
    if answers == [State.CLEAN]:
        message = Message("doctor.scanner_good", name=name, day=day or "-")
        yield Line("scanner", type(scanner).__name__, Grade.GOOD, message, str(day or ""))
    else:
        yield Line("scanner", type(scanner).__name__, Grade.WARNING, Message("doctor.scanner_silent", name=name))

"""Tells resident and foreigner registration numbers (주민등록번호, 외국인등록번호) from other numbers of 13 digits.

Numbers issued since October 2020 end in six random digits, and a person of any age may be given a new one. So the
form YYMMDD-SNNNNNN with a true date of birth is enough, unless something speaks against it. Without its hyphen a
number needs more: its name somewhere above, as over a column, a right check digit, or a birth since then.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import date

_NUMBER = re.compile(
    r"(?<![0-9A-Za-z])(?<![0-9]-)([0-9]{6})(\s{0,6}[-‐-―−ㅡ]\s{0,6}|\s{0,6})([1-8][0-9]{6})(?![0-9A-Za-z]|-[0-9])"
)
_PERSONAL = re.compile(
    r"주\s*민\s*(\(|등\s*록|번\s*호)|외\s*국\s*인\s*(\(|등\s*록|번\s*호)|거소\s*신고|(?i:\brrn\b|resident)"
)
_OTHER = re.compile(
    r"(법\s*인(\s*등\s*록)?|사\s*업\s*자(\s*등\s*록)?|계\s*좌|은행|농협|전\s*화|팩스|카드|문서|접수|관리|일련|증권|승인|바코드|ISBN)"
    r"(\s*번\s*호)?(\W{0,8})$"
)
_HEADING = re.compile(r"(주민|외국인) ?(등록)? ?번호")
_WIDE_OR_APART = re.compile("[０-９\u1161-\u1175]")  # full-width digits, and Hangul that a Mac has taken apart
_SHAPES = bytes(48 if 48 <= code <= 57 else 97 if code < 128 and chr(code).isalpha() else 32 for code in range(256))
_RANDOM_SINCE = date(2020, 10, 1)
# Companies in Seoul and Busan, whose serials have grown to begin as a person's does.
_LARGE_REGISTRIES = ("110111", "180111")
_BEFORE, _LONGEST = 40, 30


def find_numbers(pieces: Iterable[tuple[int | None, str]], today: date) -> Iterator[tuple[int | None, str]]:
    """The page and the masked form of each different number. The numbers themselves never leave this module."""
    seen: set[str] = set()
    has_heading = False
    for page, text, start, end in _windows(pieces):
        has_heading = has_heading or (not text.isascii() and _HEADING.search(text) is not None)
        for match in _matches(text, today, has_heading=has_heading):
            if start <= match.start() < end and match[1] + match[3] not in seen:
                seen.add(match[1] + match[3])
                yield page, _masked(match)


def mask(text: str) -> str:
    """The text with the second half of whatever has such a number's form hidden."""
    plain = _narrow(text)
    hidden = _NUMBER.sub(lambda match: _masked(match) if _birth(match[1] + match[3]) else match[0], plain)
    return text if hidden == plain else hidden


def _masked(match: re.Match[str]) -> str:
    return f"{match[1]}-*******"


def _narrow(text: str) -> str:
    return unicodedata.normalize("NFKC", text) if not text.isascii() and _WIDE_OR_APART.search(text) else text


def _windows(pieces: Iterable[tuple[int | None, str]]) -> Iterator[tuple[int | None, str, int, int]]:
    """Each text with the span in which a number may start. They overlap, since a piece can end within a number."""
    held, start, last = "", 0, None
    for page, piece in pieces:
        if page != last and held:
            yield last, held, start, len(held)
            held, start = "", 0
        text, last = held + _narrow(piece), page
        end = max(start, len(text) - _LONGEST)
        yield page, text, start, end
        cut = max(0, end - _BEFORE)
        held, start = text[cut:], end - cut
    yield last, held, start, len(held)


def _matches(text: str, today: date, *, has_heading: bool) -> Iterator[re.Match[str]]:
    # Most text has no word that starts with six digits, and this is twenty times quicker than the pattern.
    if b" 000000" in b" " + text.encode("utf-8", "replace").translate(_SHAPES):
        yield from (match for match in _NUMBER.finditer(text) if _is_personal(match, today, has_heading=has_heading))


def _is_personal(match: re.Match[str], today: date, *, has_heading: bool) -> bool:
    digits, text = match[1] + match[3], match.string
    born = _birth(digits)
    if born is None or born > today:
        return False
    before = text[max(0, match.start() - _BEFORE) : match.start()]
    is_named, checks = bool(_PERSONAL.search(before)), _has_personal_check(digits)
    is_company = _is_company(digits, born, checks=checks)
    # On the line above, another name may be the last of a table's headings, and belong to another column.
    if (other := _OTHER.search(before)) and ("\n" not in other[5] or not (checks or is_named)):
        return bool(_PERSONAL.search(before[-16:])) and not is_company  # 주민(법인)등록번호
    if is_company and not (is_named and "법인" not in before):
        return False
    if is_named or match[2].strip():
        return True
    is_fraction = re.search(r"[0-9]\.$", before) or re.match(r"\.[0-9]", text[match.end() : match.end() + 2])
    if match[2] or is_fraction or _is_barcode(digits):  # two numbers side by side are usual in any table
        return False
    return checks or has_heading or born >= _RANDOM_SINCE


def _birth(digits: str) -> date | None:
    century = 1900 if digits[6] in "1256" else 2000
    try:
        return date(century + int(digits[:2]), int(digits[2:4]), int(digits[4:6]))
    except ValueError:
        return None


def _weighted(digits: str, weights: str) -> int:
    return sum(int(digit) * int(weight) for digit, weight in zip(digits, weights, strict=False))


def _has_personal_check(digits: str) -> bool:
    """A foreigner's has been reckoned in two ways."""
    rest = _weighted(digits, "234567892345") % 11
    return int(digits[12]) in ((11 - rest) % 10, *([(13 - rest) % 10] if digits[6] in "5678" else []))


def _is_company(digits: str, born: date, *, checks: bool) -> bool:
    """법인등록번호 has the same form: a registry from 11xx to 28xx, a kind, a serial and another check digit."""
    has_its_check = _weighted(digits, "1212121212121") % 10 == 0
    if digits.startswith(_LARGE_REGISTRIES):
        return has_its_check or not checks
    return has_its_check and not checks and "11" <= digits[:2] <= "28" and born < _RANDOM_SINCE


def _is_barcode(digits: str) -> bool:
    """Korea's begin with 880, as a date in 1988 does."""
    return digits.startswith("880") and _weighted(digits, "1313131313131") % 10 == 0

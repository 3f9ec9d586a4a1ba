"""Reads codes, numbers and text as people type them."""

import re
import unicodedata
from collections.abc import Mapping
from enum import StrEnum
from functools import lru_cache
from typing import TypeVar

from neopack_core.model.codes import (
    ADMINISTRATIVE_SYSTEM,
    Access,
    Carrier,
    CreationType,
    Disclosure,
    Medium,
    RecordType,
    Repository,
    Retention,
    Scheme,
    Special,
    System,
)
from neopack_core.model.identifiers import IDENTIFIER_PART, ORGANISATION_CODE
from neopack_core.model.records import Quantity
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.text import NOT_XML

Code = TypeVar("Code", bound=StrEnum)

EARLIEST_YEAR, LATEST_YEAR = 1800, 2200

_INVISIBLE = re.compile("[\\s\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_DASHES = str.maketrans("‐‑‒–—―−", "-------")
_AS_TEXT = re.compile(r"""="(.*)"|'(.*)""")  # the two ways to make Excel keep leading zeros
_WHOLE_NUMBER = re.compile(r"([0-9]+|[0-9]{1,3}(?:,[0-9]{3})+)(?:\.0+)?")
_SCIENTIFIC = re.compile(r"([0-9])(?:\.([0-9]+))?E\+([0-9]{1,3})", re.IGNORECASE)
_NOTHING = frozenset(("없음", "(없음)", "해당없음", "해당사항없음", "n/a", "null"))
_PLAIN_NO = frozenset(
    ("", "n", "0", "일반", "없음", "해당없음", "아니오", "아니요", "부", "무", "평문", "해제", "false")
)
_FORMULA_ERRORS = frozenset(("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"))


class BadValue(Exception):
    def __init__(self, code: str, message: Message) -> None:
        super().__init__(code, message)
        self.code, self.message = code, message


def plain(text: str) -> str:
    """A code without spaces, full-width forms or what a spreadsheet adds to a number."""
    if text.isascii() and text.isalnum():
        return text
    text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text)).translate(_DASHES)
    if marked := _AS_TEXT.fullmatch(text):
        text = marked[1] or marked[2] or ""
    if scientific := _SCIENTIFIC.fullmatch(text):
        digits, length = scientific[1] + (scientific[2] or ""), int(scientific[3]) + 1
        if len(digits) < length or digits[length:].strip("0"):
            raise BadValue("A201", Message("values.rounded", value=text))
        return digits[:length]
    return number[1].replace(",", "") if (number := _WHOLE_NUMBER.fullmatch(text)) else text


def free_text(text: str) -> str:
    """Words are kept as typed, but for joining Hangul that a Mac took apart, and one kind of line end."""
    if text in _FORMULA_ERRORS:
        raise BadValue("A203", Message("values.formula_error", value=text))
    if control := NOT_XML.search(text):
        character = f"U+{ord(control[0]):04X}"
        raise BadValue("bad-character", Message("values.control", character=character, position=control.start() + 1))
    if not unicodedata.is_normalized("NFC", text):
        # Only Hangul: NFC would also replace the compatibility Hanja that Korean names are written in.
        text = re.sub("[\u1100-\u11ff\uac00-\ud7a3]+", lambda run: unicodedata.normalize("NFC", run[0]), text)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def organisation_code(text: str) -> str:
    code = plain(text).upper()
    code = code.zfill(7) if code.isdigit() else code
    if not ORGANISATION_CODE.fullmatch(code):
        raise BadValue("A201", Message("values.organisation_code", value=text))
    return code


def identifier_part(text: str, digits: int = 0) -> str:
    """A plain number is padded to ``digits``."""
    part = plain(text)
    if not IDENTIFIER_PART.fullmatch(part):
        raise BadValue("A201", Message("values.identifier", value=text))
    return part.zfill(digits) if part.isdigit() else part


def task_id(text: str) -> str:
    part = identifier_part(text)
    return "0" * 10 if not part.strip("0") else part  # the standard's mark for "no task", as Excel leaves it


def small_number(text: str, digits: int) -> str:
    """A volume's or a part's number, padded. Zero means that there is none."""
    number = re.fullmatch(r"제?0*([0-9]{0,9})(?:권호?|호)?", plain(text))
    if not number or len(number[1]) > digits:
        raise BadValue("A201", Message("values.small_number", value=text, digits=digits))
    return number[1].zfill(digits) if number[1] else ""


def registration_number(text: str, department: str) -> str:
    """``23``, ``총무과-23`` and ``1234568000023`` are all 000023. A business system's own ID is kept."""
    number = plain(text)
    if named := re.fullmatch(r"(?:[^-]*[^-0-9][^-]*-|[0-9]{7}-)?제?([0-9]+)호?", number):
        number = named[1]
    for prefix in (department, department.lstrip("0")):
        if len(number) == len(prefix) + 6 and number.upper().startswith(prefix) and number[-6:].isdigit():
            return number[-6:]
    if number.isascii() and number.isdigit() and len(number.lstrip("0")) <= 6:
        return number.lstrip("0").zfill(6)
    if IDENTIFIER_PART.fullmatch(number) and not re.fullmatch(r"[0-9]{7,13}|[A-Za-z][0-9]{12}", number):
        return number
    raise BadValue("A201", Message("values.registration_number", value=text))


def year(text: str) -> int:
    number = re.fullmatch(r"([0-9]{4})(?:년도?|\.)?", plain(text))
    if not number or not EARLIEST_YEAR <= int(number[1]) <= LATEST_YEAR:
        raise BadValue("A202", Message("values.year", value=text))
    return int(number[1])


def page_count(text: str) -> int:
    number = re.fullmatch(r"([0-9]{1,9})(?:쪽|면|장|매|페이지|p)?", plain(text).replace(",", ""))
    if not number:
        raise BadValue("A203", Message("values.number", value=text))
    return int(number[1])


def quantity(text: str) -> Quantity:
    """``3장`` or ``2권``. A bare number counts pieces (점)."""
    amount = re.fullmatch(r"([0-9]{1,9})([가-힣]{0,4})", plain(text).replace(",", ""))
    if not amount or not int(amount[1]):
        raise BadValue("A203", Message("values.quantity", value=text))
    return Quantity(int(amount[1]), amount[2] or "점")


def isbn(text: str) -> str:
    """Its digits alone. The five that Korean books print after it (부가기호) are no part of it."""
    digits = re.sub(r"^ISBN:?|-", "", plain(text).upper())
    digits = digits[:-5] if len(digits) in (15, 18) else digits
    if re.fullmatch("97[89][0-9]{10}", digits):
        if sum(int(digit) * (1, 3)[index % 2] for index, digit in enumerate(digits)) % 10 == 0:
            return digits
    elif _passes_modulus_11(digits, 10):
        return digits
    raise BadValue("A203", Message("values.standard_number", value=text, kind="ISBN"))


def issn(text: str) -> str:
    digits = re.sub(r"^ISSN:?|-", "", plain(text).upper())
    digits = digits.zfill(8) if digits.isdigit() else digits
    if not _passes_modulus_11(digits, 8):
        raise BadValue("A203", Message("values.standard_number", value=text, kind="ISSN"))
    return f"{digits[:4]}-{digits[4:]}"


def _passes_modulus_11(digits: str, length: int) -> bool:
    if len(digits) != length or not re.fullmatch("[0-9]+X?", digits) or not digits.strip("0"):
        return False
    return sum(weight * "0123456789X".index(digit) for weight, digit in enumerate(reversed(digits), 1)) % 11 == 0


def is_placeholder(text: str) -> bool:
    """What people type into a cell that has no value: a word for nothing, or a few marks."""
    return text.replace(" ", "").casefold() in _NOTHING or not text.strip("-‐‑‒–—―−－ㅡ_.?？ ")


def _word(text: str) -> str:
    return re.sub(r"[\W_]", "", plain(text)).casefold()


def _spellings(others: Mapping[Code, str]) -> dict[str, Code]:
    return {_word(word): member for member, words in others.items() for word in (member.value, *words.split())}


_SYSTEMS = _spellings(
    {member: f"{member.code} {int(member.code)}" for member in System}
    | {System.BUSINESS: "04 4 업무관리시스템 업무관리 온나라", System.E_DOCUMENT: "02 2 전자문서 신전자문서시스템"}
    | {System.OTHER: f"05 5 {ADMINISTRATIVE_SYSTEM} 행정DB구축"}
)
_RETENTIONS = _spellings(
    {member: f"{member.code} {int(member.code)}" for member in Retention} | {Retention.SEMI_PERMANENT: ""}
)
_DISCLOSURES = _spellings(
    {Disclosure.OPEN: "1 대국민공개 전부공개", Disclosure.PARTIAL: "일부공개", Disclosure.CLOSED: ""}
)
_ACCESS = _spellings({Access.FULL: "01 1", Access.LIST_ONLY: "02 2", Access.NONE: "03 3"})
_CREATION_TYPES = _spellings(
    {CreationType.PRODUCED: "생산문서 생산(등록)", CreationType.RECEIVED: "접수문서 생산(접수)"}
)
_CARRIERS = _spellings(
    {Carrier.ELECTRONIC: "1 전자 전자기록 전자문서 Y", Carrier.PAPER: "2 비전자 비전자기록 종이 N"}
    | {Carrier.MIXED: "혼합"}
)
_RECORD_TYPES = _spellings(
    dict.fromkeys(RecordType, "")
    | {RecordType.DOCUMENT: "문서", RecordType.PUBLICATION: "간행물 도서류", RecordType.DRAWING: "도면 도면류 지도"}
    | {
        RecordType.PHOTO: "사진 사진필름류시청각기록물",
        RecordType.AUDIOVISUAL: "동영상 녹음 녹음동영상류시청각기록물",
        RecordType.CARD: "카드",
    }
)
_SCHEMES = _spellings(dict.fromkeys(Scheme, "") | {Scheme.RECORDS_SCHEDULE: "기록물분류기준표"})
_REPOSITORIES = _spellings({Repository.OFFICE: "특수기록관", Repository.ARCHIVE: "국가기록원"})
_MEDIA = _spellings(
    dict.fromkeys(Medium, "")
    | {Medium.TAPE: "테이프 비디오테이프 카세트테이프 VHS", Medium.DISK: "하드디스크 HDD"}
    | {Medium.OPTICAL_DISC: "광디스크 CD DVD BD", Medium.FILM: "마이크로필름"}
)
_SPECIALS = _spellings({member: f"{member}기록물" for member in Special})


def _look_up(text: str, spellings: Mapping[str, Code]) -> Code:
    try:
        return spellings[_word(text)]
    except KeyError:
        choices = ", ".join(dict.fromkeys(spellings.values()))
        raise BadValue("A203", Message("values.code", value=text, choices=choices)) from None


@lru_cache(maxsize=64)
def system(text: str) -> System:
    if _word(text) == "기타":  # NAK 29-2's word for code 05, for which NEO has two
        raise BadValue("A203", Message("values.other_system"))
    return _look_up(text, _SYSTEMS)


def system_name(text: str) -> str:
    """Which of NEO's two words for the code 05 is meant, or "" if the text is the bare code."""
    if (word := _word(text)).isdigit():
        return ""
    return System.OTHER if word == System.OTHER else ADMINISTRATIVE_SYSTEM


def scheme(text: str) -> Scheme:
    return _look_up(text, _SCHEMES)


def repository(text: str) -> Repository:
    return _look_up(text, _REPOSITORIES)


def medium(text: str) -> Medium:
    return _look_up(text, _MEDIA)


@lru_cache(maxsize=64)
def special(text: str) -> tuple[Special, ...]:
    """NAK 29-2's five letters, such as ``NYNNN``, or the kinds by name."""
    if re.fullmatch("[YN]{5}", flags := plain(text).upper()):
        return tuple(kind for kind, flag in zip(Special, flags, strict=True) if flag == "Y")
    if not is_yes(text):
        return ()
    named = {_look_up(word, _SPECIALS) for word in re.split(r"[,;/|·\n]", text) if word.strip()}
    return tuple(kind for kind in Special if kind in named)


@lru_cache(maxsize=64)
def access(text: str) -> Access:
    return _look_up(text, _ACCESS)


@lru_cache(maxsize=64)
def creation_type(text: str) -> CreationType:
    return _look_up(text, _CREATION_TYPES)


@lru_cache(maxsize=64)
def carrier(text: str) -> Carrier:
    return _look_up(text, _CARRIERS)


@lru_cache(maxsize=64)
def record_type(text: str) -> RecordType:
    """Of NAK 29-2's codes, only those that mean the same in its table of folders and in that of records."""
    word = _word(text)
    for pattern, kind in (
        ("1", RecordType.DOCUMENT),
        ("7[a-n]", RecordType.PUBLICATION),
        ("8[a-g]", RecordType.ARTEFACT),
    ):
        if re.fullmatch(pattern, word):
            return kind
    if re.fullmatch("[02-8]", word):
        raise BadValue("A203", Message("values.ambiguous_record_type", value=text, choices=", ".join(RecordType)))
    return _look_up(text, _RECORD_TYPES)


def retention(text: str, thirty_means: str) -> Retention:
    if _word(text) != "30":
        return _look_up(text, _RETENTIONS)
    if not thirty_means:
        raise BadValue("A203", Message("values.ambiguous_retention"))
    return Retention(thirty_means)


@lru_cache(maxsize=256)
def disclosure(text: str, two_means: str) -> tuple[Disclosure, tuple[int, ...]]:
    """Also the reasons, where they follow in brackets: ``비공개(5호)``."""
    if bracketed := re.fullmatch(r"(\D+)\((.+)\)", plain(text)):
        return _look_up(bracketed[1], _DISCLOSURES), reasons(bracketed[2])
    if (word := _word(text)) not in ("2", "3"):
        return _look_up(text, _DISCLOSURES), ()
    if not two_means:
        raise BadValue("A203", Message("values.ambiguous_disclosure", value=word))
    return Disclosure.PARTIAL if (word == "2") == (two_means == Disclosure.PARTIAL) else Disclosure.CLOSED, ()


@lru_cache(maxsize=256)
def reasons(text: str) -> tuple[int, ...]:
    """``5,6``, ``5호, 6호``, ``NNNNYYNN``, or the article in full: ``제9조 제1항 제5호``."""
    word = plain(text).upper()
    if re.fullmatch("[YN]{8}", word):
        return tuple(number for number, flag in enumerate(word, 1) if flag == "Y")
    word = re.sub(r"^.*9조(제?1항)?", "", word)
    if not re.fullmatch(r"(?:[1-8]|[제호,.;/|·ㆍᆞ및])+", word) or not re.search("[1-8]", word):
        raise BadValue("A203", Message("values.reasons", value=text))
    return tuple(sorted({int(digit) for digit in re.findall("[1-8]", word)}))


def is_secret(text: str) -> bool:
    """Any level in the column of secrecy, since a word that is not understood must not let a secret pass."""
    return bool(text) and is_yes(text)


def is_yes(text: str) -> bool:
    """Anything but a plain no."""
    try:
        return not is_placeholder(text) and _word(text) not in _PLAIN_NO
    except BadValue:
        return True

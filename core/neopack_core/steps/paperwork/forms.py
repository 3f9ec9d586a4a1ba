"""What a printed form is made of. ``pdf.write_pdf`` prints these blocks. Every string is plain text, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Title:
    text: str
    subtitle: str = ""


@dataclass(frozen=True, slots=True)
class Section:
    text: str


@dataclass(frozen=True, slots=True)
class Text:
    text: str
    is_small: bool = False
    is_centred: bool = False


@dataclass(frozen=True, slots=True)
class Fields:
    """Rows of one or two names with their values: ``(name, value)`` or ``(name, value, name, value)``."""

    rows: Sequence[Sequence[str]]


@dataclass(frozen=True, slots=True)
class Column:
    """``share`` is its part of the page's width. A hash needs ``is_small``."""

    heading: str
    share: float = 1
    is_number: bool = False
    is_small: bool = False


@dataclass(frozen=True, slots=True)
class Grid:
    """A table whose headings repeat on each page. ``total`` is a last row in bold."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]
    total: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Party:
    """One signature box. An empty value is left to be written by hand."""

    role: str
    rows: Sequence[tuple[str, str]]
    sign_here: str


@dataclass(frozen=True, slots=True)
class Signatures:
    """Boxes side by side, kept on one page with the ``statement`` above them."""

    parties: Sequence[Party]
    statement: str = ""


@dataclass(frozen=True, slots=True)
class Code:
    """A QR code."""

    text: str
    size_mm: float = 30


@dataclass(frozen=True, slots=True)
class Label:
    """A page with a round label for a 120 mm disc and an insert for its case, to be cut out.

    The disc has room for exactly four ``lines``. The insert has all the ``fields``.
    """

    title: str
    agency: str
    place: str
    name: str
    lines: Sequence[str]
    fields: Sequence[tuple[str, str]]
    code: str
    warning: str = ""
    hint: str = ""


@dataclass(frozen=True, slots=True)
class BoxLabel:
    """보존상자 표지: a third of a page to be cut out, with room for five ``fields``."""

    caption: str
    name: str
    place: str
    agency: str
    period: str
    fields: Sequence[tuple[str, str]]
    warning: str = ""


@dataclass(frozen=True, slots=True)
class NewPage:
    pass


Block = Title | Section | Text | Fields | Grid | Signatures | Code | Label | BoxLabel | NewPage

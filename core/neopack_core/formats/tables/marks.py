"""What a sheet holds beside plain values: errors, formulas never calculated, hidden rows and links to files."""

import re
from dataclasses import dataclass, field
from urllib.parse import unquote

Range = tuple[tuple[int, int], tuple[int, int]]

# What a formula without a stored result reads as. No spreadsheet has a text of its own for that.
NO_VALUE = "#NO_VALUE!"

# Excel's errors, LibreOffice's numbered ones, and the bar that stands for a number or date that cannot be shown.
_ERROR = re.compile(
    r"#(?:N/A|NAME\?|GETTING_DATA|(?:DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN|NO_VALUE)!)"
    r"|(?:Err|오류|错误):[57][0-9]{2}|#{6,}"
)
# As the binary formats number them.
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_QUOTED = r'\s*"((?:[^"]|"")*)"\s*'
_HYPERLINK = re.compile(rf"(?:of:)?=?\s*HYPERLINK\({_QUOTED}(?:\)|[,;](?:{_QUOTED}\)$)?)", re.IGNORECASE)
_MOST_LINKS = 2_000_000


@dataclass(slots=True)
class Marks:
    """Rows and columns count from 0. ``texts``, by row and column, replace what the workbook reader makes of a cell."""

    texts: dict[int, dict[int, str]] = field(default_factory=dict)
    hidden: set[int] = field(default_factory=set)
    links: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Range] = field(default_factory=list)

    def put(self, row: int, column: int, text: str) -> None:
        self.texts.setdefault(row, {})[column] = text

    def put_error(self, row: int, column: int, text: str) -> None:
        """An error in a spelling that we do not know must still read as one."""
        self.put(row, column, text if is_error_text(text) else "#VALUE!")

    def link(self, cells: Range, path: str) -> None:
        (top, left), (bottom, right) = cells
        if len(self.links) + (bottom - top + 1) * (right - left + 1) > _MOST_LINKS:
            bottom, right = top, left  # a link over whole columns names no row's file
        if path:
            self.links |= {(r, c): path for r in range(top, bottom + 1) for c in range(left, right + 1)}

    def note_formula(self, row: int, column: int, formula: str, *, has_value: bool) -> None:
        """HYPERLINK with its arguments spelled out is the one formula whose result needs no calculation."""
        shown = None
        if call := _HYPERLINK.match(formula):
            target, label = (text and text.replace('""', '"') for text in call.groups())
            self.link(((row, column), (row, column)), file_of(target, is_escaped=target.lower().startswith("file:")))
            if call.end() == len(formula):
                shown = target if label is None else label
        if not has_value:
            self.put(row, column, NO_VALUE if shown is None else shown)


@dataclass(slots=True)
class Extent:
    """A sheet's marks, and how far its filled cells reach."""

    marks: Marks = field(default_factory=Marks)
    width: int = 0
    height: int = 0
    filled_rows: int = 0


def is_error_text(text: str) -> bool:
    return _ERROR.fullmatch(text.strip()) is not None


def file_of(target: str, *, is_escaped: bool = True) -> str:
    """The path that a link leads to. Empty for a web address, a mail address or a place in the workbook."""
    target = target.strip()
    if local := re.match(r"file:(?://localhost)?", target, re.IGNORECASE):
        # ///C:/a is a drive, ///\\server\a and //server/a are a share, and ///a is at the root.
        target = re.sub(r"^/+(?=[A-Za-z]:|\\\\|\.\.)|^//(?=/)", "", target[local.end() :])
    elif re.match(r"#|[A-Za-z][A-Za-z0-9+.-]+:", target):
        return ""
    return unquote(target) if is_escaped else target


def cell_name(row: int, column: int) -> str:
    """As a spreadsheet shows it: C7. The row counts from 1, the column from 0."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row}"

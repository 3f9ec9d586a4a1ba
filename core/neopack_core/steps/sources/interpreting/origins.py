"""Which of an entry's values neopack estimated or made up, and the words in which a package says so."""

from functools import lru_cache

from neopack_core.steps.sources.columns import FOLDER_COLUMNS, Column
from neopack_core.steps.sources.entry import Entry

_YEARS = frozenset((Column.YEAR, Column.END_YEAR))
_NUMBERS = (Column.FOLDER_SERIAL, Column.VOLUME, Column.SERIAL, Column.PART)


def estimated(entry: Entry, *, of_folder: bool) -> frozenset[Column]:
    """The proposed columns of the folder or of the record. A year that follows from an estimated date is one too."""
    if not (columns := entry.proposed):
        return columns
    if not of_folder:
        return columns.difference(FOLDER_COLUMNS)
    years = (entry.derived & _YEARS) - entry.edited if Column.CREATED in columns else frozenset()
    return columns.intersection(FOLDER_COLUMNS) | years


@lru_cache(maxsize=64)
def estimates_remark(columns: frozenset[Column]) -> tuple[str, ...]:
    """Lines for the package's description, and so in Korean."""
    made_up = [column for column in _NUMBERS if column in columns]
    guessed = [column for column in Column if column in columns and column not in _NUMBERS]
    lines = (("원천 자료에 없어 이관 때 추정한 값", guessed), ("원천 자료에 없어 이관 때 임의로 부여한 번호", made_up))
    return tuple(f"{words}: {', '.join(named)}" for words, named in lines if named)

"""The SQL:2008 type for each product's own. A wrong guess loses nothing: values that do not fit widen the column."""

import re

from neopack_core.formats.siard.sql_types import Kind, SqlType

# The first pattern that matches the name, without its size, decides. The last item says if the size carries over.
_TYPES = (
    ("bool(ean)?", Kind.BOOLEAN, "BOOLEAN", False),
    ("bigint unsigned", Kind.DECIMAL, "DECIMAL", False),
    ("bigint|int8|int(eger)? unsigned|oid|unsigned big int", Kind.INTEGER, "BIGINT", False),
    ("int(eger|4)?|mediumint.*|smallint unsigned", Kind.INTEGER, "INTEGER", False),
    ("smallint|int2|tinyint.*|year|short", Kind.INTEGER, "SMALLINT", False),
    ("(numeric|decimal|dec|number)( unsigned)?|(small)?money", Kind.DECIMAL, "DECIMAL", True),
    ("real|binary_float", Kind.REAL, "REAL", False),
    ("(double|float).*|binary_double", Kind.DOUBLE, "DOUBLE PRECISION", False),
    ("date", Kind.DATE, "DATE", False),
    ("timestamp with( local)? time zone|timestamptz|datetimeoffset", Kind.TIMESTAMP, "TIMESTAMP WITH TIME ZONE", True),
    ("timestamp.*|(small)?datetime2?", Kind.TIMESTAMP, "TIMESTAMP", True),
    ("time with time zone", Kind.TIME, "TIME WITH TIME ZONE", True),
    ("time( without time zone)?", Kind.TIME, "TIME", True),
    ("interval.*", Kind.INTERVAL, "INTERVAL", False),
    ("n?char(acter)?", Kind.TEXT, "CHARACTER", True),
    ("n?varchar2?|.*char.*", Kind.TEXT, "VARCHAR", True),
    (".*text|n?clob|long|xml(type)?|jsonb?|", Kind.CLOB, "CLOB", False),
    ("(var)?binary|raw", Kind.BINARY, "VARBINARY", True),
    (".*blob|bytea|image|long raw", Kind.BLOB, "BLOB", False),
)

ANY_TEXT = SqlType(Kind.TEXT, "VARCHAR")
ANY_BYTES = SqlType(Kind.BLOB, "BLOB")


def standard_type(original: str) -> SqlType:
    """What has no counterpart, such as an enumeration or a UUID, is kept as the text that the product prints."""
    name = " ".join(re.sub(r"\(.*\)| zerofill| collate .*", " ", original.lower()).split())
    sizes = re.search(r"\(\s*([0-9]+)\s*(?:char|byte)?(?:,\s*(-?[0-9]+))?\s*\)", original.lower())
    for pattern, kind, standard, is_sized in _TYPES:
        if re.fullmatch(pattern, name):
            if not (is_sized and sizes and int(sizes[1])):
                return ANY_TEXT if kind is Kind.TEXT else SqlType(kind, standard)
            size, scale = int(sizes[1]), int(sizes[2] or 0)
            if kind is not Kind.DECIMAL:
                return SqlType(kind, standard, size)
            return SqlType(kind, standard, max(size - min(scale, 0), scale), max(scale, 0))
    return ANY_TEXT

"""SQL:2008's built-in types, and the XML types in which a table holds them (P_4.3-3)."""

import re
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache


class Kind(Enum):
    """Each has the pattern of its SQL names, then its XML types: the one we write, and others that mean the same."""

    INTEGER = ("SMALLINT|INT|INTEGER|BIGINT", "xs:integer")
    DECIMAL = ("NUMERIC|DECIMAL|DEC", "xs:decimal")
    REAL = ("REAL", "xs:float")
    DOUBLE = ("FLOAT|DOUBLE PRECISION", "xs:double", "xs:float")
    BOOLEAN = ("BOOLEAN", "xs:boolean")
    TEXT = ("(NATIONAL |N|VAR)?CHAR(ACTER)?( VARYING)?", "xs:string", "clobType")
    CLOB = ("(NATIONAL |N)?CHAR(ACTER)? LARGE OBJECT|N?CLOB|XML", "clobType", "xs:string")
    BINARY = ("(BINARY|BIT)( VARYING)?|VARBINARY", "xs:hexBinary", "blobType", "clobType")
    BLOB = ("BINARY LARGE OBJECT|BLOB|DATALINK", "blobType", "xs:hexBinary")
    DATE = ("DATE", "dateType", "xs:date")
    TIME = ("TIME( WITH TIME ZONE)?", "timeType", "xs:time")
    TIMESTAMP = ("TIMESTAMP( WITH TIME ZONE)?", "dateTimeType", "xs:dateTime")
    INTERVAL = ("INTERVAL .*", "xs:duration")

    @property
    def xml_types(self) -> tuple[str, ...]:
        return tuple(self.value[1:])

    @property
    def is_binary(self) -> bool:
        return self in (Kind.BINARY, Kind.BLOB)

    @property
    def is_text(self) -> bool:
        return self in (Kind.TEXT, Kind.CLOB)


INTEGER_BITS = {"SMALLINT": 16, "INT": 32, "INTEGER": 32, "BIGINT": 64}

_SIZE = re.compile(r"\(\s*([0-9]{1,18})\s*(?:([KMG])|,\s*([0-9]{1,9}))?\s*\)")


@dataclass(frozen=True, slots=True)
class SqlType:
    """``size`` is a length or a precision."""

    kind: Kind
    name: str
    size: int | None = None
    scale: int | None = None

    def __str__(self) -> str:
        numbers = ", ".join(str(number) for number in (self.size, self.scale) if number is not None)
        return f"{self.name}({numbers})" if self.size else self.name


@lru_cache(maxsize=1024)
def parse_type(text: str) -> SqlType | None:
    name = " ".join(_SIZE.sub(" ", text.upper()).split())
    kind = next((kind for kind in Kind if re.fullmatch(kind.value[0], name)), None)
    if kind is None:
        return None
    if not (size := _SIZE.search(text.upper())):
        return SqlType(kind, name)
    factor = 1024 ** ("KMG".index(size[2]) + 1) if size[2] else 1
    return SqlType(kind, name, int(size[1]) * factor, int(size[3]) if size[3] else None)

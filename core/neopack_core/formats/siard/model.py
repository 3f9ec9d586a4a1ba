"""What metadata.xml says of a database (Annex B.5)."""

from collections.abc import Iterator
from dataclasses import dataclass

from neopack_core.formats.siard.sql_types import Kind, parse_type


@dataclass(frozen=True, slots=True)
class Column:
    """Also an attribute of a user type. A distinct type stands as its base, and a structured one has ``members``."""

    name: str
    type: str
    original_type: str = ""
    is_nullable: bool = True
    default: str = ""
    description: str = ""
    cardinality: int | None = None
    members: tuple["Column", ...] = ()
    lob_folder: str = ""
    fields: tuple["Column", ...] = ()  # which only add the LOB folders of elements and members

    @property
    def kind(self) -> Kind | None:
        parsed = None if self.members else parse_type(self.type)
        return parsed.kind if parsed else None

    @property
    def full_type(self) -> str:
        return self.type if self.cardinality is None else f"{self.type} ARRAY[{self.cardinality}]"


@dataclass(frozen=True, slots=True)
class Key:
    name: str
    columns: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class ForeignKey:
    name: str
    columns: tuple[str, ...]
    schema: str
    table: str
    referenced: tuple[str, ...]
    on_delete: str = ""
    on_update: str = ""


@dataclass(frozen=True, slots=True)
class Check:
    name: str
    condition: str


@dataclass(frozen=True, slots=True)
class Trigger:
    name: str
    time: str
    event: str
    action: str


@dataclass(frozen=True, slots=True)
class Table:
    """``folder`` is its path in the archive, as ``content/schema0/table0``."""

    schema: str
    name: str
    folder: str
    columns: tuple[Column, ...]
    rows: int = 0
    description: str = ""
    primary_key: Key | None = None
    foreign_keys: tuple[ForeignKey, ...] = ()
    candidate_keys: tuple[Key, ...] = ()
    checks: tuple[Check, ...] = ()
    triggers: tuple[Trigger, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.schema}.{self.name}"

    @property
    def unique_keys(self) -> tuple[Key, ...]:
        return (self.primary_key, *self.candidate_keys) if self.primary_key else self.candidate_keys

    def entry(self, extension: str) -> str:
        return f"{self.folder}/{self.folder.rpartition('/')[2]}.{extension}"


@dataclass(frozen=True, slots=True)
class View:
    name: str
    columns: tuple[Column, ...]
    query: str = ""
    description: str = ""


@dataclass(frozen=True, slots=True)
class Routine:
    specific_name: str
    name: str
    source: str = ""


@dataclass(frozen=True, slots=True)
class Schema:
    name: str
    folder: str
    tables: tuple[Table, ...] = ()
    views: tuple[View, ...] = ()
    routines: tuple[Routine, ...] = ()
    description: str = ""


@dataclass(frozen=True, slots=True)
class Privilege:
    type: str
    object: str
    grantor: str
    grantee: str
    is_grantable: bool = False


@dataclass(frozen=True, slots=True)
class Digest:
    algorithm: str
    value: str


@dataclass(frozen=True, slots=True)
class Database:
    name: str
    owner: str
    timespan: str
    schemas: tuple[Schema, ...]
    version: str = "2.1"
    description: str = ""
    archiver: str = ""
    contact: str = ""
    lob_folder: str = ""
    producer: str = ""
    archived: str = ""
    digests: tuple[Digest, ...] = ()
    product: str = ""
    connection: str = ""
    user: str = ""
    users: tuple[str, ...] = ()
    roles: tuple[tuple[str, str], ...] = ()  # each with its administrator
    privileges: tuple[Privilege, ...] = ()

    def tables(self) -> Iterator[Table]:
        return (table for schema in self.schemas for table in schema.tables)

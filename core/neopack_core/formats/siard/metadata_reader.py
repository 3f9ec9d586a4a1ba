"""Reads metadata.xml of SIARD 1.0 and 2.x, by local names. What is absent is left for the checker to report."""

import re

from lxml.etree import _Element as Element

from neopack_core.formats.siard.escapes import unescape
from neopack_core.formats.siard.model import (
    Check,
    Column,
    Database,
    Digest,
    ForeignKey,
    Key,
    Privilege,
    Routine,
    Schema,
    Table,
    Trigger,
    View,
)

_DEEPEST_TYPE = 16


def read_metadata(root: Element) -> Database:
    types = _Types(root)
    return Database(
        name=_text(root, "dbname"),
        owner=_text(root, "dataOwner"),
        timespan=_text(root, "dataOriginTimespan"),
        schemas=tuple(_schema(schema, types) for schema in _all(root, "schemas/schema")),
        version=root.get("version", "").strip(),
        description=_text(root, "description"),
        archiver=_text(root, "archiver"),
        contact=_text(root, "archiverContact"),
        lob_folder=_text(root, "lobFolder"),
        producer=_text(root, "producerApplication"),
        archived=_text(root, "archivalDate").strip().removesuffix("Z"),
        digests=tuple(digest for each in _all(root, "messageDigest") if (digest := _digest(each))),
        product=_text(root, "databaseProduct"),
        connection=_text(root, "connection"),
        user=_text(root, "databaseUser"),
        users=_texts(root, "users/user/name"),
        roles=tuple((_text(role, "name"), _text(role, "admin")) for role in _all(root, "roles/role")),
        privileges=tuple(
            Privilege(
                _text(p, "type"), _text(p, "object"), _text(p, "grantor"), _text(p, "grantee"), bool(_text(p, "option"))
            )
            for p in _all(root, "privileges/privilege")
        ),
    )


def _all(parent: Element, path: str) -> list[Element]:
    return parent.findall("{*}" + path.replace("/", "/{*}"))


def _texts(parent: Element, path: str) -> tuple[str, ...]:
    return tuple(unescape(element.text or "") for element in _all(parent, path))


def _text(parent: Element, name: str) -> str:
    return unescape(parent.findtext("{*}" + name) or "")


def _number(parent: Element, name: str) -> int | None:
    text = _text(parent, name).strip()
    return int(text) if re.fullmatch(r"\+?[0-9]{1,18}", text) else None


def _digest(element: Element) -> Digest | None:
    if len(element):
        return Digest(_text(element, "digestType").strip(), _text(element, "digest").strip())
    joined = re.fullmatch(r"(MD5|SHA-1|SHA-256)(.+)", (element.text or "").strip())  # as version 1.0 writes it
    return Digest(joined[1], joined[2]) if joined else None


class _Types:
    """Resolves named types, each once, so that types nested in one another cannot multiply the work."""

    def __init__(self, root: Element) -> None:
        self._declared = {
            (_text(schema, "name"), _text(each, "name")): each
            for schema in _all(root, "schemas/schema")
            for each in _all(schema, "types/type")
        }
        self._members: dict[tuple[str, str], tuple[Column, ...]] = {}

    def column(self, element: Element, schema: str, depth: int = 0) -> Column:
        named = (_text(element, "typeSchema") or schema, _text(element, "typeName"))
        base = _text(self._declared[named], "base") if named in self._declared else ""
        return Column(
            name=_text(element, "name"),
            type=_text(element, "type") or base or named[1],
            original_type=_text(element, "typeOriginal"),
            is_nullable=_text(element, "nullable").strip() not in ("false", "0"),
            default=_text(element, "defaultValue"),
            description=_text(element, "description"),
            cardinality=_number(element, "cardinality"),
            members=self._members_of(named, depth),
            lob_folder=_text(element, "lobFolder") or _text(element, "folder"),
            fields=tuple(self.column(field, schema) for field in _all(element, "fields/field")),
        )

    def _members_of(self, named: tuple[str, str], depth: int) -> tuple[Column, ...]:
        if named not in self._members and named in self._declared and depth < _DEEPEST_TYPE:
            self._members[named] = ()
            attributes = _all(self._declared[named], "attributes/attribute")
            self._members[named] = tuple(self.column(each, named[0], depth + 1) for each in attributes)
        return self._members.get(named, ())


def _schema(element: Element, types: _Types) -> Schema:
    name, folder = _text(element, "name"), _text(element, "folder")
    views = (
        View(
            _text(view, "name"),
            tuple(types.column(column, name) for column in _all(view, "columns/column")),
            _text(view, "queryOriginal") or _text(view, "query"),
            _text(view, "description"),
        )
        for view in _all(element, "views/view")
    )
    routines = (
        Routine(_text(each, "specificName"), _text(each, "name"), _text(each, "source") or _text(each, "body"))
        for each in _all(element, "routines/routine")
    )
    tables = (_table(table, name, folder, types) for table in _all(element, "tables/table"))
    return Schema(name, folder, tuple(tables), tuple(views), tuple(routines), _text(element, "description"))


def _key(element: Element) -> Key:
    return Key(_text(element, "name"), _texts(element, "column"))


def _table(element: Element, schema: str, schema_folder: str, types: _Types) -> Table:
    return Table(
        schema=schema,
        name=_text(element, "name"),
        folder=f"content/{schema_folder}/{_text(element, 'folder')}",
        columns=tuple(types.column(column, schema) for column in _all(element, "columns/column")),
        rows=_number(element, "rows") or 0,
        description=_text(element, "description"),
        primary_key=next(map(_key, _all(element, "primaryKey")), None),
        foreign_keys=tuple(
            ForeignKey(
                _text(key, "name"),
                _texts(key, "reference/column"),
                _text(key, "referencedSchema"),
                _text(key, "referencedTable"),
                _texts(key, "reference/referenced"),
                _text(key, "deleteAction"),
                _text(key, "updateAction"),
            )
            for key in _all(element, "foreignKeys/foreignKey")
        ),
        candidate_keys=tuple(map(_key, _all(element, "candidateKeys/candidateKey"))),
        checks=tuple(
            Check(_text(check, "name"), _text(check, "condition"))
            for check in _all(element, "checkConstraints/checkConstraint")
        ),
        triggers=tuple(
            Trigger(*(_text(trigger, name) for name in ("name", "actionTime", "triggerEvent", "triggeredAction")))
            for trigger in _all(element, "triggers/trigger")
        ),
    )

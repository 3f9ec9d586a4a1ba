"""Writes metadata.xml of SIARD 2.1."""

from collections.abc import Iterable

from neopack_core.formats.siard.escapes import escape
from neopack_core.formats.siard.metadata_schema import NAMESPACE
from neopack_core.formats.siard.model import Column, Database, ForeignKey, Key, Schema, Table

XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def root_attributes(namespace: str, schema_name: str) -> str:
    return (
        f'xmlns="{namespace}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
        f' xsi:schemaLocation="{namespace} {schema_name}" version="2.1"'
    )


def _value(tag: str, text: object) -> str:
    return f"<{tag}>{escape(str(text))}</{tag}>"


def _optional(**texts: object) -> str:
    return "".join(_value(tag, text) for tag, text in texts.items() if text)


def _group(tag: str, *parts: str) -> str:
    return f"\n<{tag}>{''.join(parts)}</{tag}>"


def _list(tag: str, items: Iterable[str]) -> str:
    content = "".join(items)
    return _group(tag, content) if content else ""


def write_metadata(database: Database) -> bytes:
    privileges = (
        _group(
            "privilege",
            _value("type", each.type),
            _optional(object=each.object),
            _value("grantor", each.grantor),
            _value("grantee", each.grantee),
            _optional(option=each.is_grantable and "GRANT"),
        )
        for each in database.privileges
    )
    parts = (
        _optional(
            dbname=database.name,
            description=database.description,
            archiver=database.archiver,
            archiverContact=database.contact,
            dataOwner=database.owner,
            dataOriginTimespan=database.timespan,
            producerApplication=database.producer,
            archivalDate=database.archived,
        ),
        *(_group("messageDigest", _optional(digestType=d.algorithm, digest=d.value)) for d in database.digests),
        _optional(databaseProduct=database.product, connection=database.connection, databaseUser=database.user),
        _list("schemas", map(_schema, database.schemas)),
        _group("users", *(_group("user", _value("name", name)) for name in database.users)),
        _list("roles", (_group("role", _value("name", n), _value("admin", admin)) for n, admin in database.roles)),
        _list("privileges", privileges),
    )
    start = f"<siardArchive {root_attributes(NAMESPACE, 'metadata.xsd')}>"
    return f"{XML_DECLARATION}{start}\n{''.join(parts)}\n</siardArchive>\n".encode()


def _schema(schema: Schema) -> str:
    views = (
        _group(
            "view",
            _value("name", view.name),
            _optional(queryOriginal=view.query, description=view.description),
            _list("columns", map(_column, view.columns)),
        )
        for view in schema.views
    )
    routines = (
        _group("routine", _optional(specificName=each.specific_name, name=each.name, source=each.source))
        for each in schema.routines
    )
    return _group(
        "schema",
        _value("name", schema.name),
        _optional(folder=schema.folder, description=schema.description),
        _list("tables", map(_table, schema.tables)),
        _list("views", views),
        _list("routines", routines),
    )


def _column(column: Column) -> str:
    return _group(
        "column",
        _value("name", column.name),
        _optional(
            type=column.type,
            typeOriginal=column.original_type,
            nullable=str(column.is_nullable).lower(),
            defaultValue=column.default,
            cardinality=column.cardinality,
            description=column.description,
        ),
    )


def _key(tag: str, key: Key) -> str:
    return _group(tag, _value("name", key.name), *(_value("column", name) for name in key.columns))


def _foreign_key(key: ForeignKey) -> str:
    pairs = zip(key.columns, key.referenced, strict=True)
    return _group(
        "foreignKey",
        _value("name", key.name),
        _value("referencedSchema", key.schema),
        _value("referencedTable", key.table),
        *(_group("reference", _value("column", own), _value("referenced", other)) for own, other in pairs),
        _optional(deleteAction=key.on_delete, updateAction=key.on_update),
    )


def _table(table: Table) -> str:
    triggers = (
        _group("trigger", _optional(name=t.name, actionTime=t.time, triggerEvent=t.event, triggeredAction=t.action))
        for t in table.triggers
    )
    checks = (_group("checkConstraint", _value("name", c.name), _value("condition", c.condition)) for c in table.checks)
    return _group(
        "table",
        _value("name", table.name),
        _optional(folder=table.folder.rpartition("/")[2], description=table.description),
        _list("columns", map(_column, table.columns)),
        _key("primaryKey", table.primary_key) if table.primary_key else "",
        _list("foreignKeys", map(_foreign_key, table.foreign_keys)),
        _list("candidateKeys", (_key("candidateKey", key) for key in table.candidate_keys)),
        _list("checkConstraints", checks),
        _list("triggers", triggers),
        _value("rows", table.rows),
    )

"""Reads the definitions of tables and views: keys, constraints and comments."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from neopack_core.formats.siard.metadata_schema import ACTIONS
from neopack_core.formats.siard.model import ForeignKey, Key, Table, View
from neopack_core.formats.siard.sql_types import Kind
from neopack_core.jobs.datasets.export.product import Product, SourceColumn, TableName
from neopack_core.plumbing.findings import Finding, warning
from neopack_core.plumbing.messages import Message


def _spelled(names: Sequence[str], known: Sequence[str]) -> tuple[str, ...]:
    """SQLite keeps a key's names as they were typed, in whatever letter case."""
    folded = {name.lower(): name for name in known}
    return tuple(name if name in known else folded.get(name.lower(), name) for name in names)


def read_table(product: Product, table: TableName, folder: str, columns: Sequence[SourceColumn]) -> Table:
    (schema, name), stated = table, product.constraints(table)
    names = [column.described.name for column in columns]

    def named(key: Key, otherwise: str) -> Key:
        return Key(key.name or otherwise, _spelled(key.columns, names))

    foreign_keys = (
        replace(
            key,
            name=key.name or f"FK_{name}_{number}",
            columns=_spelled(key.columns, names),
            on_delete=key.on_delete if key.on_delete in ACTIONS else "",
            on_update=key.on_update if key.on_update in ACTIONS else "",
        )
        for number, key in enumerate(stated.foreign, 1)
    )
    return Table(
        schema=schema,
        name=name,
        folder=folder,
        columns=tuple(column.described for column in columns),
        description=product.comment(table),
        primary_key=stated.primary and named(stated.primary, f"PK_{name}"),
        foreign_keys=tuple(foreign_keys),
        candidate_keys=tuple(named(key, f"UK_{name}_{number}") for number, key in enumerate(stated.unique, 1)),
        checks=tuple(replace(c, name=c.name or f"CK_{name}_{number}") for number, c in enumerate(stated.checks, 1)),
        triggers=tuple(product.triggers(table)),
    )


def settle_foreign_keys(
    product: Product, table: Table, tables: Mapping[TableName, Table], findings: list[Finding]
) -> Table:
    """Keeps the keys that hold within the archive. Any other would make it invalid (T_6.0-1)."""
    kept = []
    for key in table.foreign_keys:
        (name,) = _spelled([key.table], [each for schema, each in tables if schema == key.schema])
        target = tables.get((key.schema, name))
        if target is None:
            message = Message("export.key_left_out", key=key.name, target=f"{key.schema}.{key.table}")
            findings.append(warning("foreign-key-omitted", table.label, message))
            continue
        names = [column.name for column in target.columns]
        referenced = _spelled(key.referenced, names) or (target.primary_key.columns if target.primary_key else ())
        settled = replace(key, table=name, referenced=referenced)
        if len(referenced) != len(key.columns) or not set(referenced) <= set(names):
            message = Message("export.key_left_out", key=key.name, target=f"{name}({', '.join(referenced)})")
            findings.append(warning("foreign-key-omitted", table.label, message))
        elif count := _orphans(product, table, settled):
            message = Message("export.key_broken", key=key.name, target=target.label, count=count)
            findings.append(warning("foreign-key-omitted", table.label, message))
        else:
            kept.append(settled)
    return replace(table, foreign_keys=tuple(kept))


def _orphans(product: Product, table: Table, key: ForeignKey) -> int:
    own, other = ([product.quote(name) for name in names] for names in (key.columns, key.referenced))
    given = " AND ".join(f"c.{name} IS NOT NULL" for name in own)
    equal = " AND ".join(f"p.{right} = c.{left}" for left, right in zip(own, other, strict=True))
    child, parent = product.source((table.schema, table.name)), product.source((key.schema, key.table))
    return product.count(f"{child} c WHERE {given} AND NOT EXISTS (SELECT 1 FROM {parent} p WHERE {equal})")


def read_views(product: Product, schema: str, findings: list[Finding]) -> Iterator[View]:
    for name in product.views(schema):
        try:
            columns = product.columns((schema, name))
            query = product.view_query((schema, name))
        except SQLAlchemyError as failure:
            # PostgreSQL lets no view break, and an error there ends the snapshot.
            is_lost = isinstance(failure, DBAPIError) and failure.connection_invalidated
            if is_lost or product.address.family == "postgresql":
                raise
            columns, query = [], ""
        if not columns:
            findings.append(warning("view-omitted", f"{schema}.{name}", Message("export.view_broken")))
            continue
        described = (
            replace(c.described, type="CLOB") if c.is_array or c.sql.kind is Kind.INTERVAL else c.described
            for c in columns
        )
        note = "" if product.address.family == "mysql" else product.comment((schema, name))  # MySQL's is "VIEW"
        yield View(name, tuple(described), query, note)

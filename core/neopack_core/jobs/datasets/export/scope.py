"""Turns the names that a user typed into tables."""

from collections.abc import Sequence

from neopack_core.jobs.datasets.export.product import Product, TableName
from neopack_core.jobs.datasets.naming import find
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message


def pick_tables(product: Product, schemas: Sequence[str], tables: Sequence[str | TableName]) -> list[TableName]:
    """Named tables are sought in the named schemas. With no table named, the schemas are taken whole."""
    known = product.schemas()
    named = [find(typed, {name: [name] for name in known}) for typed in schemas]
    usual = named or product.usual_schemas()
    offered = [(schema, name) for schema in named or (known if tables else usual) for name in product.tables(schema)]
    spellings = {(s, name): [name, f"{s}.{name}"] if s in usual else [f"{s}.{name}"] for s, name in offered}
    picked = [each if each in spellings else find(_typed(each), spellings) for each in tables] or offered
    if not picked:
        raise Refusal("nothing-to-export", product.address, Message("export.no_tables"))
    return sorted({each for each in picked if isinstance(each, tuple)})


def _typed(table: str | TableName) -> str:
    return table if isinstance(table, str) else ".".join(table)

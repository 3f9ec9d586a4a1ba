"""Opens one read-only snapshot of a database, and words whatever goes wrong with it."""

import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

from sqlalchemy.exc import ArgumentError, DBAPIError, NoSuchModuleError, SAWarning, SQLAlchemyError

from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.cubrid import Cubrid
from neopack_core.jobs.datasets.export.drivers import DRIVERS, readiness
from neopack_core.jobs.datasets.export.mysql import MySql
from neopack_core.jobs.datasets.export.oracle import Oracle
from neopack_core.jobs.datasets.export.postgres import Postgres
from neopack_core.jobs.datasets.export.product import Product, TableName
from neopack_core.jobs.datasets.export.sql_server import SqlServer
from neopack_core.jobs.datasets.export.sqlite import Sqlite
from neopack_core.jobs.datasets.export.tibero import Tibero
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

LOGIN_REFUSED = "database-login"

_PRODUCTS: dict[str, type[Product]] = {
    "sqlite": Sqlite,
    "postgresql": Postgres,
    "mysql": MySql,
    "oracle": Oracle,
    "mssql": SqlServer,
    "cubrid": Cubrid,
    "tibero": Tibero,
}
_LOGIN_WORDS = ("password", "access denied for user", "login failed", "ora-01017", "[28000]", "(1045,", "암호")

# Reflection warns of types that it does not know, which the export keeps as text.
warnings.filterwarnings("ignore", category=SAWarning, module="neopack_core.jobs.datasets")


def _detail(failure: Exception, address: Address) -> str:
    cause = failure.orig if isinstance(failure, DBAPIError) else failure
    return address.without_secrets(" ".join(str(cause).split()))[:300]


@contextmanager
def open_snapshot(address: Address) -> Iterator[Product]:
    """Failures are raised without their causes, which may quote the password."""
    kind = _PRODUCTS.get(address.family, Product)
    try:
        engine = kind.engine(address)
    except (ImportError, NoSuchModuleError):
        if driver := DRIVERS.get(address.family):
            message = Message("export.other_driver", scheme=address.url.drivername, usual=address.family)
            is_ours = address.url.drivername == driver.scheme
            raise Refusal(
                "database-driver", address, readiness(address.family).message if is_ours else message
            ) from None
        raise Refusal("database-url", "", Message("export.bad_url")) from None
    except (ArgumentError, ValueError):
        raise Refusal("database-url", "", Message("export.bad_url")) from None
    try:
        connection = kind.connect(engine)
    except (SQLAlchemyError, OSError, TypeError, ValueError) as failure:
        detail = _detail(failure, address)
        if any(word in str(failure).lower() for word in _LOGIN_WORDS):
            raise Refusal(LOGIN_REFUSED, address, Message("export.login", detail=detail)) from None
        raise Refusal("database-connection", address, Message("export.unreachable", detail=detail)) from None
    # A large object is read past SQLAlchemy, so its driver's own errors arrive here too.
    unreadable = (SQLAlchemyError, connection.dialect.loaded_dbapi.Error, UnicodeDecodeError)
    with closing(connection):
        try:
            product = kind(connection, address)
            product.begin()
            yield product
        except unreadable as failure:
            detail = _detail(failure, address)
            if isinstance(failure, DBAPIError) and failure.connection_invalidated:
                raise Refusal("database-connection", address, Message("export.dropped", detail=detail)) from None
            raise Refusal("database", address, Message("export.unreadable", detail=detail)) from None
        finally:
            connection.invalidate()  # hangs up, where a rollback would first wait for every unread row


@dataclass(frozen=True, slots=True)
class Survey:
    """What a database offers. ``usual`` are the tables exported when none is named."""

    product: str
    name: str
    tables: tuple[TableName, ...]
    usual: tuple[TableName, ...]


def survey(address: Address) -> Survey:
    with open_snapshot(address) as product:
        usual = product.usual_schemas()
        tables = tuple((schema, name) for schema in product.schemas() for name in product.tables(schema))
        return Survey(product.title(), address.name, tables, tuple(table for table in tables if table[0] in usual))


def column_names(address: Address, table: TableName) -> list[str]:
    with open_snapshot(address) as product:
        return [column.described.name for column in product.columns(table)]

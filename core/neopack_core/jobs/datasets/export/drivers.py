"""The database products that neopack knows, and which of them this PC can reach."""

import importlib
import re
from dataclasses import dataclass

from neopack_core.plumbing.messages import Message


@dataclass(frozen=True, slots=True)
class Driver:
    """``modules`` ship with neopack. ``odbc`` matches, best first, the names of the ODBC drivers that can serve.

    Their makers' licences keep those out of the bundle, but every Windows has the one called "SQL Server".
    """

    title: str
    scheme: str
    port: int | None
    modules: tuple[str, ...]
    odbc: tuple[str, ...] = ()
    is_tested: bool = False

    @property
    def is_file(self) -> bool:
        return self.port is None


_SQL_SERVER = (r"ODBC Driver [0-9.]+ for SQL Server", r"SQL Server Native Client [0-9.]+", "SQL Server", "FreeTDS")

DRIVERS = {
    "postgresql": Driver("PostgreSQL", "postgresql+psycopg", 5432, ("psycopg",), is_tested=True),
    "mysql": Driver("MySQL / MariaDB", "mysql+pymysql", 3306, ("pymysql",), is_tested=True),
    "sqlite": Driver("SQLite", "sqlite", None, ("sqlite3",), is_tested=True),
    "oracle": Driver("Oracle", "oracle+oracledb", 1521, ("oracledb",)),
    "mssql": Driver("SQL Server", "mssql+pyodbc", 1433, ("pyodbc",), _SQL_SERVER),
    "cubrid": Driver("CUBRID", "cubrid+pycubrid", 33000, ("pycubrid", "sqlalchemy_cubrid.pycubrid_dialect")),
    "tibero": Driver("Tibero", "tibero+pyodbc", 8629, ("pyodbc",), (".*Tibero.*",)),
}


@dataclass(frozen=True, slots=True)
class Readiness:
    """``message`` names the driver that was found, or says what to do. ``is_broken``: neopack's own part is at fault."""

    name: str
    title: str
    is_ready: bool
    message: Message
    is_broken: bool = False


def odbc_driver(driver: Driver) -> str | None:
    """The best of the installed ones, and of those the newest."""
    try:
        import pyodbc
    except ImportError:  # which outside Windows means that there is no ODBC at all
        return None
    installed = sorted(pyodbc.drivers(), key=lambda name: list(map(int, re.findall("[0-9]+", name))), reverse=True)
    return next((name for pattern in driver.odbc for name in installed if re.fullmatch(pattern, name, re.I)), None)


def readiness(name: str) -> Readiness:
    """Loads the product's driver. It connects to nothing."""
    driver = DRIVERS[name]
    no_odbc = Readiness(name, driver.title, False, Message("export.no_odbc_driver", product=driver.title))
    try:
        module, *_ = map(importlib.import_module, driver.modules)
    except ImportError as failure:
        if "libodbc" in str(failure):
            return no_odbc
        message = Message("export.no_driver", product=driver.title, detail=str(failure))
        return Readiness(name, driver.title, False, message, is_broken=True)
    found = odbc_driver(driver) if driver.odbc else module.__name__
    if found is None:
        return no_odbc
    return Readiness(name, driver.title, True, Message("export.driver_ready", product=driver.title, detail=found))


def check_drivers() -> list[Readiness]:
    return [readiness(name) for name in DRIVERS]

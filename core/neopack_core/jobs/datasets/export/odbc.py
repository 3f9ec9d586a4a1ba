"""Connects through an ODBC driver that is installed on this PC."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.drivers import DRIVERS, odbc_driver, readiness
from neopack_core.jobs.datasets.export.product import CONNECT_SECONDS
from neopack_core.plumbing.findings import Refusal

if TYPE_CHECKING:
    import pyodbc


def _options(address: Address) -> dict[str, str]:
    return {name.upper(): str(value) for name, value in address.url.query.items()}


def driver_for(address: Address) -> str:
    """The one that the URL names, or else the best that is installed. None is needed beside a data source's name."""
    options = _options(address)
    if options.keys() & {"DRIVER", "DSN", "ODBC_CONNECT"}:
        return options.get("DRIVER", "")
    if found := odbc_driver(DRIVERS[address.family]):
        return found
    raise Refusal("database-driver", address, readiness(address.family).message)


def connection_string(address: Address, attributes: Mapping[str, object]) -> str:
    """The URL's options go over ``attributes``. A value is in braces wherever it could be read as more than one."""
    options = _options(address)
    if "ODBC_CONNECT" in options:
        return options["ODBC_CONNECT"]
    account = {"UID": address.url.username, "PWD": address.url.password}
    parts = []
    for name, value in {**({} if "DSN" in options else attributes), **account, **options}.items():
        if text := str(value or ""):
            is_plain = name != "DRIVER" and not re.search(r"[;{}=]|^\s|\s$", text)
            parts.append(f"{name}={text}" if is_plain else f"{name}={{{text.replace('}', '}}')}}}")
    return ";".join(parts)


def connect(text: str) -> "pyodbc.Connection":
    import pyodbc

    pyodbc.pooling = False  # so that closing ends the transaction at the server too
    return pyodbc.connect(text, timeout=CONNECT_SECONDS)

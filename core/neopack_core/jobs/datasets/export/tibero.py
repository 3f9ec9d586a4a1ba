"""Tibero, through its own ODBC driver."""

import os
from collections.abc import Mapping
from typing import Any, ClassVar

import sqlalchemy
from sqlalchemy.connectors.pyodbc import PyODBCConnector
from sqlalchemy.dialects import registry
from sqlalchemy.engine.default import DefaultDialect

from neopack_core.jobs.datasets.export import odbc
from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.dictionary import DictionaryProduct, Way


class PlainOdbc(PyODBCConnector, DefaultDialect):
    """Only passes SQL on. The dialect that Tibero publishes needs an older SQLAlchemy than ours."""

    name = "tibero"
    supports_statement_cache = True

    def is_disconnect(self, e: Exception, connection: Any, cursor: Any) -> bool:
        """ODBC's states of class 08 are the connection's."""
        return bool(e.args) and str(e.args[0]).startswith("08")


registry.register("tibero.pyodbc", __name__, PlainOdbc.__name__)


def connection_string(address: Address) -> str:
    url = address.url
    attributes = {"DRIVER": odbc.driver_for(address), "SERVER": url.host, "PORT": url.port or 8629, "DB": url.database}
    return odbc.connection_string(address, attributes)


class Tibero(DictionaryProduct):
    column_view, shown_columns = "all_tab_cols", "AND c.hidden_column = 'N'"
    own_ways: ClassVar[Mapping[str, Way]] = {"XMLTYPE": Way(), "JSON": Way()}

    @classmethod
    def engine(cls, address: Address) -> sqlalchemy.Engine:
        text = connection_string(address)

        def connect() -> Any:
            import pyodbc

            # The driver takes its encodings from the environment, and would otherwise send what CP949 can hold.
            os.environ.update(TB_NLS_LANG="UTF8", TBCLI_WCHAR_TYPE="UCS2")
            connection = odbc.connect(text)
            for kind in (pyodbc.SQL_CHAR, pyodbc.SQL_WCHAR):
                connection.setdecoding(kind, encoding="utf-8")
            return connection

        return sqlalchemy.create_engine("tibero+pyodbc://", creator=connect, poolclass=sqlalchemy.NullPool)

"""Oracle, through python-oracledb: on its own where that can connect, and else through an installed Oracle client."""

from collections.abc import Mapping
from typing import ClassVar

import sqlalchemy
from sqlalchemy.exc import DBAPIError

from neopack_core.jobs.datasets.export.address import Address
from neopack_core.jobs.datasets.export.dictionary import DictionaryProduct, Way
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

# Without a client it cannot do: native encryption, a server before 12.1, an old kind of password, an old NCHAR set.
_NEEDS_CLIENT = ("DPY-3001", "DPY-3010", "DPY-3012", "DPY-3015")
_NO_SUCH_SERVICE = ("DPY-6001", "ORA-12514")


class Oracle(DictionaryProduct):
    real_tables = f"{DictionaryProduct.real_tables} AND nested = 'NO' AND secondary = 'N' AND dropped = 'NO'"
    in_force = "AND c.status = 'ENABLED' AND c.validated = 'VALIDATED'"
    own_ways: ClassVar[Mapping[str, Way]] = {
        "XMLTYPE": Way("XMLSERIALIZE(CONTENT {0} AS CLOB)"),
        "JSON": Way("JSON_SERIALIZE({0} RETURNING CLOB)"),
        "SDO_GEOMETRY": Way("SDO_UTIL.TO_WKTGEOMETRY({0})", archived="clob"),
        "BFILE": Way(archived="blob"),
    }

    @classmethod
    def engine(cls, address: Address) -> sqlalchemy.Engine:
        # Large objects come as handles and are read one by one. As values, a hundred would be fetched at once.
        return sqlalchemy.create_engine(address.url, poolclass=sqlalchemy.NullPool, auto_convert_lobs=False)

    @classmethod
    def connect(cls, engine: sqlalchemy.Engine) -> sqlalchemy.Connection:
        try:
            return engine.connect()
        except DBAPIError as failure:
            said, url = str(failure.orig), engine.url
            if any(code in said for code in _NO_SUCH_SERVICE) and (name := url.query.get("service_name")):
                # An administrator who is asked for the database's name often gives its SID.
                as_sid = url.difference_update_query(["service_name"]).set(database=str(name))
                return cls.connect(cls.engine(Address(as_sid)))
            if not any(code in said for code in _NEEDS_CLIENT):
                raise
        _load_client(Address(engine.url))
        return engine.connect()


def _load_client(address: Address) -> None:
    """It is found by the PATH on Windows. Once the process has connected without it, it cannot be loaded."""
    import oracledb

    try:
        oracledb.init_oracle_client()
    except oracledb.Error as failure:
        if "DPY-2019" in str(failure):
            raise Refusal("database-driver", address, Message("export.oracle_restart")) from None
        code = str(failure).partition(":")[0]
        raise Refusal("database-driver", address, Message("export.oracle_client", detail=code)) from None

import sqlite3
import zipfile
from contextlib import closing

import pytest
from lxml import etree

from neopack_core.formats.siard.check import check_siard
from neopack_core.plumbing.progress import Progress
from support import databases
from support.needs import SAMPLES
from support.office import neopack


@pytest.fixture(scope="session")
def postgres():
    with databases.postgres_server() as server:
        yield server


@pytest.fixture(scope="session")
def mariadb():
    with databases.mariadb_server() as server:
        yield server


@pytest.fixture(scope="session")
def mysql():
    with databases.mysql_server() as server:
        yield server


@pytest.fixture
def sqlite(tmp_path):
    def create(script, *rows):
        path = tmp_path / "민원 #1 100%.db"
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.executescript(script)
            for row in rows:
                connection.execute(f"INSERT INTO t VALUES ({', '.join('?' * len(row))})", row)
        return path

    return create


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out" / "자료.siard"


@pytest.fixture
def export(out):
    """Whatever is written must pass our checker and, where it is at hand, the official schema."""

    def run(url, *options):
        result = neopack("dataset", "export", url, "--out", out, "--owner", "가람시청", "--timespan", "2020", *options)
        if result.status < 2:
            assert [finding.text() for finding in check_siard(out, Progress())] == []
            if (official := SAMPLES / "siard/metadata-2.1.xsd").exists():
                with zipfile.ZipFile(out) as archive:
                    etree.XMLSchema(file=str(official)).assertValid(
                        etree.fromstring(archive.read("header/metadata.xml"))
                    )
        return result

    return run

"""Private PostgreSQL, MariaDB and MySQL servers on loopback, and a reader of SIARD files that shares no code with ours."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
import uuid
import zipfile
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import psycopg
import pymysql

from support.needs import need

USER, PASSWORD = "clerk", "s3cret-w0rd"


@dataclass
class Server:
    scheme: str
    port: int

    def url(self, database, password=PASSWORD):
        return f"{self.scheme}://{USER}{':' * bool(password)}{password}@127.0.0.1:{self.port}/{database}"

    def connect(self, database=None):
        where = {"host": "127.0.0.1", "port": self.port, "user": USER, "password": PASSWORD, "autocommit": True}
        if self.scheme == "postgresql":
            return psycopg.connect(dbname=database or "postgres", client_encoding="utf8", **where)
        many = pymysql.constants.CLIENT.MULTI_STATEMENTS
        return pymysql.connect(database=database, client_flag=many, ssl_disabled=True, **where)

    def run(self, database, script):
        with self.connect(database) as connection, connection.cursor() as cursor:
            cursor.execute(script)
            while cursor.nextset():
                pass

    def create(self, script):
        """The name of a new database."""
        name = f"d{uuid.uuid4().hex[:12]}"
        self.run(None, f"CREATE DATABASE {name}")
        self.run(name, script)
        return name


def postgres_program(name):
    found = shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=None)
    need(os.name == "posix", "the tests start database servers only on Linux and macOS")
    need(found, "PostgreSQL's server is not installed")
    return str(found)


@contextlib.contextmanager
def _home():
    """A directory, a free port, and how to start a program there. Neither server will run as root."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        options = {"cwd": name, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            shutil.chown(name, "nobody")
            options["user"] = "nobody"
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        yield Path(name), port, options


@contextlib.contextmanager
def _serving(server, command, options):
    process = subprocess.Popen(command, **options)
    try:
        deadline = time.monotonic() + 120
        while True:
            assert process.poll() is None, f"{command[0]} ended with {process.returncode}"
            try:
                server.connect().close()
                break
            except (psycopg.OperationalError, pymysql.OperationalError):
                assert time.monotonic() < deadline, f"{command[0]} did not start"
                time.sleep(0.1)
        yield server
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()


@contextlib.contextmanager
def postgres_server():
    initdb, postgres = postgres_program("initdb"), postgres_program("postgres")
    with _home() as (home, port, options):
        (home / "password").write_text(PASSWORD, encoding="ascii")
        (home / "password").chmod(0o644)
        setup = ["-U", USER, "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--no-locale", "--no-sync"]
        subprocess.run([initdb, "-D", "data", *setup], check=True, **options)
        settings = ["listen_addresses=127.0.0.1", "unix_socket_directories=", "fsync=off", "timezone=Asia/Seoul"]
        command = [postgres, "-D", "data", "-p", str(port), *(f"--{setting}" for setting in settings)]
        with _serving(Server("postgresql", port), command, options) as server:
            yield server


@contextlib.contextmanager
def _serving_mysql(command, home, port, options):
    account = f"'{USER}'@'127.0.0.1'"
    script = f"CREATE USER {account} IDENTIFIED BY '{PASSWORD}';\nGRANT ALL ON *.* TO {account} WITH GRANT OPTION;\n"
    (home / "init.sql").write_text(script, encoding="ascii")
    (home / "init.sql").chmod(0o644)
    own = [f"--port={port}", "--bind-address=127.0.0.1", f"--socket={home / 's'}", f"--init-file={home / 'init.sql'}"]
    usual = ["--skip-name-resolve", "--character-set-server=utf8mb4", "--default-time-zone=+09:00"]
    with _serving(Server("mysql", port), [*command, *own, *usual], options) as server:
        yield server


@contextlib.contextmanager
def mariadb_server():
    path = os.pathsep.join((os.environ.get("PATH", ""), "/usr/sbin"))
    install, mariadbd = shutil.which("mariadb-install-db", path=path), shutil.which("mariadbd", path=path)
    need(install and mariadbd, "MariaDB's server is not installed")
    with _home() as (home, port, options):
        common = ["--no-defaults", f"--datadir={home / 'data'}", f"--tmpdir={home}", "--innodb-log-file-size=8M"]
        subprocess.run([install, *common, "--skip-test-db"], check=True, **options)
        with _serving_mysql([mariadbd, *common], home, port, options) as server:
            yield server


@contextlib.contextmanager
def mysql_server():
    """Debian has none, and its mysqld is MariaDB, so this one is named by NEOPACK_TEST_MYSQLD."""
    mysqld = os.environ.get("NEOPACK_TEST_MYSQLD")
    need(mysqld and os.name == "posix", "NEOPACK_TEST_MYSQLD does not name MySQL's server")
    with _home() as (home, port, options):
        common = [mysqld, "--no-defaults", f"--datadir={home / 'data'}", f"--tmpdir={home}", "--skip-log-bin"]
        quick = ["--performance-schema=OFF", "--innodb-flush-method=nosync", "--innodb-doublewrite=0"]
        subprocess.run([*common, *quick, "--initialize-insecure"], check=True, **options)
        # Its second protocol would listen on every address.
        with _serving_mysql([*common, *quick, "--loose-mysqlx=OFF"], home, port, options) as server:
            yield server


def odbc_driver(name):
    try:
        import pyodbc
    except ImportError:
        need(False, "unixODBC is not installed")
    need(name in pyodbc.drivers(), f"the ODBC driver {name} is not installed")
    return name


def _plain(text):
    return re.sub(r"\\u([0-9a-fA-F]{4})", lambda found: chr(int(found[1], 16)), text or "")


def read_siard(path):
    """For each table's name: its element of metadata.xml, its columns' types, and its rows."""
    tables = {}
    with zipfile.ZipFile(path) as archive:

        def value(cell):
            if cell is None:
                return None
            if name := cell.get("file"):
                return archive.read(name).decode("utf-8") if name.endswith(".txt") else archive.read(name)
            return {child.tag.rpartition("}")[2]: value(child) for child in cell} or _plain(cell.text)

        for schema in ElementTree.fromstring(archive.read("header/metadata.xml")).findall(".//{*}schema"):
            for table in schema.findall("{*}tables/{*}table"):
                folder = table.findtext("{*}folder")
                types = [column.findtext("{*}type") for column in table.findall("{*}columns/{*}column")]
                rows = ElementTree.fromstring(
                    archive.read(f"content/{schema.findtext('{*}folder')}/{folder}/{folder}.xml")
                )
                cells = [[value(row.find(f"{{*}}c{n + 1}")) for n in range(len(types))] for row in rows]
                tables[_plain(table.findtext("{*}name"))] = Archived(table, types, cells)
    return tables


@dataclass
class Archived:
    element: ElementTree.Element
    types: list
    rows: list

    def texts(self, path):
        return [_plain(each.text) for each in self.element.findall("{*}" + path.replace("/", "/{*}"))]

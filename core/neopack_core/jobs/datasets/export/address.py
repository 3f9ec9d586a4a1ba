"""Which database to open, and as whom. The password lives in memory only, and is in no text made from this."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from neopack_core.jobs.datasets.export.drivers import DRIVERS, Driver
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message

_OTHER_NAMES = {"postgres": "postgresql", "mariadb": "mysql"}


@dataclass(frozen=True, slots=True)
class Address:
    url: URL = field(repr=False)

    @classmethod
    def parse(cls, text: str) -> "Address":
        """A URL as SQLAlchemy spells it, or the path of an SQLite file. A mistyped one is never repeated back."""
        text = text.strip()
        if "://" not in text and "@" not in text and Path(text).is_file():
            return cls.of_file(Path(text))
        # With a bare @ in the password, its tail would be taken for the host, and be looked up and shown.
        if not text.startswith("sqlite") and re.match(r"[^/]*://[^/?]*@[^/?]*@", text):
            raise Refusal("database-url", "", Message("export.bad_url"))
        try:
            url = make_url(text)
        except (ArgumentError, ValueError):
            raise Refusal("database-url", "", Message("export.bad_url")) from None
        driver = DRIVERS.get(_OTHER_NAMES.get(url.drivername, url.drivername))
        return cls(url.set(drivername=driver.scheme) if driver else url)

    @classmethod
    def of_file(cls, path: Path) -> "Address":
        return cls(URL.create("sqlite", database=str(path)))

    @classmethod
    def of_server(cls, driver: Driver, host: str, port: int, database: str, user: str, password: str) -> "Address":
        url = URL.create(driver.scheme, user or None, password or None, host, port)
        is_oracle = driver is DRIVERS["oracle"]
        return cls(url.set(query={"service_name": database}) if is_oracle else url.set(database=database or None))

    def with_password(self, password: str) -> "Address":
        return Address(self.url.set(password=password))

    @property
    def family(self) -> str:
        return _OTHER_NAMES.get(self.url.get_backend_name(), self.url.get_backend_name())

    @property
    def file(self) -> Path | None:
        return Path(self.url.database or "") if self.family == "sqlite" else None

    @property
    def name(self) -> str:
        if self.file:
            return self.file.stem
        return str(self.url.database or self.url.query.get("service_name") or self.url.host or self.family)

    def __str__(self) -> str:
        """Without the options too, since any of them may hold a secret."""
        if self.file:
            return f"sqlite:///{self.file.name}"
        url = self.url
        return URL.create(url.drivername, host=url.host, port=url.port, database=url.database).render_as_string()

    def without_secrets(self, text: str) -> str:
        options = (str(value) for name, value in self.url.query.items() if re.search("pass|pwd|odbc", name.lower()))
        for secret in filter(None, (self.url.password, *options)):
            text = text.replace(secret, "***")
        return text

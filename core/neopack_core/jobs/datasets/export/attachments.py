"""Collects the files that a column names by path, beside the archive and with their hashes."""

import hashlib
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from neopack_core.formats.tables import writing as spreadsheet
from neopack_core.jobs.datasets.export.product import Product, SourceColumn, TableName
from neopack_core.jobs.datasets.export.spelling import as_printed
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, error, explain
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.names import FreeNames, safe_name
from neopack_core.plumbing.progress import Progress


@dataclass(frozen=True, slots=True)
class PathColumn:
    """``column`` is TABLE.COLUMN. Its paths start with ``prefix`` on the server, for which ``root`` stands here."""

    column: str
    root: Path
    prefix: str = ""


def _steps(value: str, source: PathColumn) -> list[str]:
    path = value.strip().replace("\\", "/")
    for start in (source.prefix.replace("\\", "/"), source.root.absolute().as_posix()):
        if start and path.lower().startswith(start.lower().rstrip("/") + "/"):
            path = path[len(start.rstrip("/")) :]
            break
    return [step for step in path.split("/") if step not in ("", ".")]


class Collector:
    """Copies into ``folder``, keeping the folders of the source. Only what lies below a column's root is read."""

    def __init__(self, folder: Path, progress: Progress) -> None:
        self._folder, self._progress = files.long_path(folder), progress
        self._names: dict[Path, FreeNames] = {}
        self._copies: dict[Path, tuple[str, int, str]] = {}
        self.rows: list[Sequence[spreadsheet.Cell]] = []
        self.findings: list[Finding] = []

    @property
    def count(self) -> int:
        return len(self._copies)

    def collect(self, product: Product, table: TableName, column: SourceColumn, source: PathColumn) -> None:
        label, name = ".".join(table), column.described.name
        values = list(dict.fromkeys(self._values(product, table, column)))
        root = files.real_path(files.long_path(source.root))
        for value in self._progress.over(Message("export.collecting", column=name), values):
            copy: Sequence[spreadsheet.Cell] = ("", None, "")
            steps = _steps(value, source)
            path = self._find(root, steps)
            if path is None and ".." not in steps:  # Windows follows no ".." in a long path
                message = Message("export.attachment_missing", column=name, value=value[:300], root=source.root)
                self.findings.append(error("attachment-missing", label, message))
            elif path is None or not path.is_relative_to(root) or ".." in steps:
                message = Message("export.attachment_outside", column=name, value=value[:300], root=source.root)
                self.findings.append(error("attachment-outside", label, message))
            else:
                copy = self._copies.get(path) or self._copy(path, steps) or copy
            self.rows.append((label, name, value, *copy))

    @staticmethod
    def _values(product: Product, table: TableName, column: SourceColumn) -> Iterator[str]:
        """Not DISTINCT, under which a collation may take a.pdf and A.pdf for one."""
        query = f"SELECT {column.expression} FROM {product.source(table)}"
        for row in product.connection.exec_driver_sql(query, execution_options={"stream_results": True}):
            (value,) = column.finished(row)
            text = "" if value is None else as_printed(value)
            if text.strip():
                yield text.decode("cp949", "replace") if isinstance(text, bytes) else text

    @staticmethod
    def _find(root: Path, steps: Sequence[str]) -> Path | None:
        spellings = (steps, *([unicodedata.normalize(form, step) for step in steps] for form in ("NFC", "NFD")))
        for spelled in spellings:
            try:
                if not any(":" in step for step in spelled[:1]) and (path := root.joinpath(*spelled)).is_file():
                    return files.real_path(path)
            except (OSError, ValueError):  # not a name that this system can have
                return None
        return None

    def _copy(self, path: Path, steps: Sequence[str]) -> tuple[str, int, str] | None:
        directory = self._folder.joinpath(*map(safe_name, steps[:-1]))
        try:
            original = path.open("rb")
        except OSError as failure:
            self.findings.append(explain(failure, path))
            return None
        with original:
            directory.mkdir(parents=True, exist_ok=True)
            folded = Path(str(directory).casefold())
            if folded not in self._names:
                self._names[folded] = FreeNames(directory)
            target = directory / self._names[folded].take(unicodedata.normalize("NFC", steps[-1])).name
            digest, size = hashlib.sha256(), 0
            with files.atomic_write(target) as stream:
                while chunk := original.read(files.CHUNK_BYTES):
                    digest.update(chunk)
                    size += stream.write(chunk)
                    self._progress.check()
        self._copies[path] = (f"./{target.relative_to(self._folder).as_posix()}", size, digest.hexdigest())
        return self._copies[path]

"""A rotating log of what happened, and the support file that gathers it.

It holds names from neopack's own code only: commands, stages, codes, kinds of exception and places in the source.
Values never go in, since a title, a file's name or an exception's text may be record content or a password.
"""

import logging
import logging.handlers
import platform
import sys
import traceback
import zipfile
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePath

from neopack_core import __version__
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Finding, Refusal
from neopack_core.plumbing.home import data_directory

_NAME = "neopack.log"
_MOST_BYTES, _EARLIER_FILES = 500_000, 3


def _directory() -> Path:
    return data_directory() / "logs"


def self_test_file() -> Path:
    return _directory() / "self-test.txt"


def note(event: str) -> None:
    """``event`` must be made of neopack's own words. A log that cannot be written never stops the work."""
    with suppress(OSError):
        _directory().mkdir(parents=True, exist_ok=True)
        # Opened for each line: on Windows, a file that another neopack holds open could never be rotated.
        handler = logging.handlers.RotatingFileHandler(_directory() / _NAME, "a", _MOST_BYTES, _EARLIER_FILES, "utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(process)d %(message)s"))
        handler.handleError = lambda record: None  # type: ignore[method-assign]
        handler.emit(logging.makeLogRecord({"msg": event}))
        handler.close()


def note_findings(event: str, findings: Iterable[Finding]) -> None:
    counts = Counter(f"{finding.severity}:{finding.message.key}" for finding in findings)
    note(" ".join([event, *(f"{kind}×{count}" for kind, count in counts.items())]))


def note_failure(failure: BaseException) -> None:
    if isinstance(failure, Refusal):
        note(f"refused {failure.finding.message.key}")
        return
    frames = traceback.extract_tb(failure.__traceback__)
    places = (f"  {'/'.join(PurePath(frame.filename).parts[-2:])}:{frame.lineno} in {frame.name}" for frame in frames)
    number = f" errno={failure.errno}" if isinstance(failure, OSError) else ""
    note("\n".join([f"failed {type(failure).__name__}{number}", *places]))


def save_support_file(path: Path) -> None:
    """A ZIP of the logs, the last self-test and the version numbers, which a clerk can read before handing it over."""
    from importlib import metadata

    about = [
        f"neopack {__version__}",
        f"Python {sys.version}",
        platform.platform(),
        f"frozen: {hasattr(sys, 'frozen')}",
        "",
    ]
    about += sorted({f"{found.name} {found.version}" for found in metadata.distributions()}, key=str.lower)
    with files.atomic_write(path) as stream, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("versions.txt", "\n".join(about) + "\n")
        for log in sorted([*_directory().glob(_NAME + "*"), *_directory().glob(self_test_file().name)]):
            archive.writestr(log.name, log.read_bytes())

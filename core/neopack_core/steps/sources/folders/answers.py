"""What the clerk has said of folders in earlier transfers, from which the next folder table starts."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.home import data_directory
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.versioned import saved_json
from neopack_core.steps.sources.columns import Column
from neopack_core.steps.sources.entry import Values
from neopack_core.steps.sources.folders.grid import Row

FORMAT_VERSION = 1

_LIMIT_BYTES = 50_000_000
_OF_A_DEPARTMENT = (Column.DEPARTMENT, Column.DEPARTMENT_CODE)
# What holds from year to year.
_OF_A_CARD = (*_OF_A_DEPARTMENT, Column.FOLDER_TITLE, Column.TASK_ID, Column.TASK, Column.RETENTION)


def _file() -> Path:
    return data_directory() / "folders.json"


def recall_answers() -> list[Values]:
    """Only a convenience is kept here, so what cannot be read is no answer."""
    with suppress(Refusal, OSError):
        return _read()
    return []


def _read() -> list[Values]:
    with saved_json(_file(), FORMAT_VERSION, _LIMIT_BYTES, Message("sources.bad_job", path=_file())) as saved:
        return [{Column(name): str(text) for name, text in row.items()} for row in saved["folders"]]


def remember_answers(rows: Iterable[Row]) -> None:
    """Those of complete folders. A later release's file is left as it is."""
    try:
        answers = _read() if _file().exists() else []
    except (Refusal, OSError) as failure:
        if not isinstance(failure, Refusal) or failure.finding.code != "damaged":
            return
        answers = []
    for row in (row for row in rows if not row.gaps):
        answers += ({c: row.values[c] for c in kept if c in row.values} for kept in (_OF_A_DEPARTMENT, _OF_A_CARD))
    latest = {(answer.get(Column.DEPARTMENT), answer.get(Column.FOLDER_TITLE)): answer for answer in answers}
    with suppress(Refusal, OSError):
        data_directory().mkdir(parents=True, exist_ok=True)
        document = {"format": FORMAT_VERSION, "folders": list(latest.values())}
        files.write_bytes(_file(), json.dumps(document).encode("utf-8"))

"""What the catalogue wizard remembers between starts."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.home import data_directory
from neopack_core.steps.media.media_set import typed

FORMAT_VERSION = 1
_NAME = "catalogue.json"


@dataclass(frozen=True, slots=True)
class Choices:
    language: str = ""
    archive: str = ""
    sender: str = ""
    receiver: str = ""
    file_format: str = "xlsx"
    capacity: str = "dvd"
    output_parent: str = ""


def recall_choices() -> Choices:
    """Only conveniences, so whatever cannot be read falls back to the defaults."""
    try:
        return typed(Choices, json.loads((data_directory() / _NAME).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return Choices()


def remember_choices(choices: Choices) -> None:
    with suppress(OSError, Refusal):
        data_directory().mkdir(parents=True, exist_ok=True)
        saved = {"format": FORMAT_VERSION, **asdict(choices)}
        files.write_bytes(data_directory() / _NAME, json.dumps(saved, indent=1).encode("utf-8"))

"""What the windows remember between starts: the settings, and the clerk's last choices. Never a password."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

from neopack_core.model.settings import Settings, load_settings, save_settings
from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.home import data_directory

FORMAT_VERSION = 1


@dataclass(frozen=True, slots=True)
class Preferences:
    """``year`` and ``round`` were chosen in the year ``chosen_in``, and are not offered again in another.

    ``copies`` is for PDF/A preservation copies, and ``images`` for disc images.
    """

    language: str = ""
    year: int = 0
    round: int = 0
    chosen_in: int = 0
    capacity: str = "dvd"
    fill_percent: int = 100
    keep_order: bool = False
    copies: bool = True
    images: bool = True
    output_parent: str = ""
    source_folder: str = ""


def settings_file() -> Path:
    """An ordinary settings file, which the command line can use too."""
    return data_directory() / "settings.toml"


def recall_settings() -> Settings:
    """Refuses a damaged file rather than forgetting what it says of the archive."""
    return load_settings(settings_file()) if settings_file().exists() else Settings()


def remember_settings(settings: Settings) -> None:
    save_settings(settings, settings_file())


def _preferences_file() -> Path:
    return data_directory() / "preferences.json"


def with_values(preferences: Preferences, saved: Mapping[str, Any]) -> Preferences:
    """Takes those of the ``saved`` values that are preferences, and of the right type."""
    return replace(
        preferences, **{f.name: saved[f.name] for f in fields(Preferences) if type(saved.get(f.name)) is f.type}
    )


def recall_preferences() -> Preferences:
    """Only conveniences are kept here, so whatever cannot be read falls back to its default."""
    try:
        return with_values(Preferences(), json.loads(_preferences_file().read_text(encoding="utf-8")))
    except (OSError, ValueError, AttributeError):
        return Preferences()


def remember_preferences(preferences: Preferences) -> None:
    with suppress(OSError, Refusal):
        data_directory().mkdir(parents=True, exist_ok=True)
        saved = {"format": FORMAT_VERSION, **asdict(preferences)}
        files.write_bytes(_preferences_file(), json.dumps(saved, indent=1).encode("utf-8"))

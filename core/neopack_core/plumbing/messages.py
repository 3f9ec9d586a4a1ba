"""Words for people: the one place where a message becomes Korean, English or Chinese.

The key ``register.no_rows`` is the entry ``no_rows`` of ``messages/register.toml``. An entry has one value for each
language: a sentence, or a pair of what is wrong and what to do about it.

Only the catalogue job speaks Chinese. What it borrows from other areas is in ``messages/overlays/zh.toml``, and whatever
has no Chinese is said in English.
"""

import locale
import os
import sys
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from neopack_resources import ROOT

LANGUAGES = {"ko": "한국어", "en": "English"}
ALL_LANGUAGES = LANGUAGES | {"zh": "简体中文"}


@dataclass(frozen=True, slots=True, init=False)
class Message:
    """Something to say, in no language yet. A parameter may be another Message."""

    key: str
    params: Mapping[str, object]

    def __init__(self, key: str, /, **params: object) -> None:
        object.__setattr__(self, "key", key)
        object.__setattr__(self, "params", params)

    def __hash__(self) -> int:
        return hash(self.key)

    def __str__(self) -> str:
        return self.text()

    def text(self, language: str | None = None) -> str:
        """All of it: what is wrong, then what to do."""
        return " ".join(self._sentences(language)).replace("。 ", "。")

    def problem(self, language: str | None = None) -> str:
        return self._sentences(language)[0]

    def remedy(self, language: str | None = None) -> str:
        return " ".join(self._sentences(language)[1:])

    def _sentences(self, language: str | None) -> list[str]:
        area, _, name = self.key.partition(".")
        language, spellings = language or current_language(), _catalogue(area)[name]
        entry = spellings.get(language) or _overlay(language).get(area, {}).get(name) or spellings["en"]
        params = {k: v.problem(language) if isinstance(v, Message) else v for k, v in self.params.items()}
        return [part.format_map(params) for part in ([entry] if isinstance(entry, str) else entry)]


def tr(key: str, /, **params: object) -> str:
    """A message in the current language."""
    return Message(key, **params).text()


def size_text(size_bytes: int) -> str:
    """A size in decimal units, as printed on discs."""
    for unit, factor in (("TB", 10**12), ("GB", 10**9), ("MB", 10**6), ("KB", 10**3)):
        if size_bytes >= factor:
            return f"{size_bytes / factor:.{2 if factor >= 10**9 else 1}f} {unit}"
    return f"{size_bytes} B"


@cache
def _catalogue(area: str) -> dict[str, dict[str, str | list[str]]]:
    return tomllib.loads((ROOT / "messages" / f"{area}.toml").read_text(encoding="utf-8"))


@cache
def _overlay(language: str) -> dict[str, dict[str, str | list[str]]]:
    path = ROOT / "messages" / "overlays" / f"{language}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def system_language() -> str:
    """NEOPACK_LANG if it is set, else the language of the user's desktop."""
    names = [os.environ.get(name) for name in ("NEOPACK_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    if sys.platform == "win32":
        import ctypes

        names.insert(1, locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage()))
    name = next((name for name in names if name), None) or locale.getlocale()[0] or ""
    return "ko" if name.lower().startswith("ko") else "en"


@dataclass
class _Choice:
    language: str | None = None


_choice = _Choice()


def current_language() -> str:
    if _choice.language is None:
        _choice.language = system_language()
    return _choice.language


def set_language(language: str | None) -> None:
    """Choose the language of this process; None follows the system."""
    _choice.language = language if language in ALL_LANGUAGES else None

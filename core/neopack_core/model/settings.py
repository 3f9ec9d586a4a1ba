"""The settings file. Each TOML table is one of these classes, and each key one of its fields."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import tomli_w

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.text import decode_text, join_hangul

FORMAT_VERSION = 1
_LIMIT_BYTES = 1_000_000
# No-break, typographic and full-width spaces, which come with text that is copied from a mail or a word processor.
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")


@dataclass(frozen=True, slots=True)
class Agency:
    """The records office that hands over (기록관)."""

    code: str = ""
    name: str = ""


@dataclass(frozen=True, slots=True)
class Sender:
    """인계자. A preservation history names the department and the person only beside their codes (NAK 31, M176–M179)."""

    department: str = ""
    position: str = ""
    name: str = ""
    department_code: str = ""
    user_id: str = ""


@dataclass(frozen=True, slots=True)
class Signing:
    """``trust`` names certificates and revocation lists, or folders of them, beyond those that were imported."""

    agency_key: Path | None = None
    system_key: Path | None = None
    trust: tuple[Path, ...] = ()


@dataclass(frozen=True, slots=True)
class Archive:
    """What the standards leave open, so that a clerk can match the receiving archive."""

    line_end: Literal["lf", "crlf"] = "lf"
    encoding: Literal["utf-8", "cp949"] = "utf-8"
    lengths: Literal["characters", "bytes"] = "characters"
    receiver_role: Literal["수신자", "기안자"] = "수신자"
    signed_bytes: Literal["exact", "vers"] = "exact"
    root: str = "NARSEncapsulatedObject"
    namespace: str = "http://www.archives.go.kr/NEO/2.0"
    version: str = "2.0"
    schema: Path | None = None


@dataclass(frozen=True, slots=True)
class Register:
    """The clerk's answers to what a register leaves open.

    ``columns`` maps its headings to ours. ``assumed`` has, by column, the value to sign where no source states one.
    """

    retention_30: Literal["", "30년", "준영구"] = ""
    disclosure_2: Literal["", "부분공개", "비공개"] = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    assumed: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Codes:
    """Code lists that the clerk has imported."""

    departments: Path | None = None
    tasks: Path | None = None


@dataclass(frozen=True, slots=True)
class Scanner:
    """The virus scanner. With no ``use``, it is the ``command`` if there is one, else whichever the PC has.

    ``command`` is a program and its arguments, and ``name`` what the papers call it. ``definitions`` is where
    ClamAV or that program keeps them.
    """

    use: Literal["", "defender", "clamav", "none"] = ""
    command: tuple[str, ...] = ()
    name: str = ""
    definitions: Path | None = None


@dataclass(frozen=True, slots=True)
class Converter:
    """The agency's own PDF/A converter, for the extensions in ``formats``.

    ``command`` is a program and its arguments, in which {input} and {output} stand for the two files.
    """

    command: tuple[str, ...] = ()
    formats: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Settings:
    agency: Agency = Agency()
    sender: Sender = Sender()
    signing: Signing = Signing()
    archive: Archive = Archive()
    register: Register = field(default_factory=Register)
    codes: Codes = Codes()
    scanner: Scanner = Scanner()
    converter: Converter = Converter()


def load_settings(path: Path) -> Settings:
    document = _parse(decode_text(files.read_bytes(path, _LIMIT_BYTES), path), path)
    version = str(document.pop("version", FORMAT_VERSION)).strip()
    if not (number := re.fullmatch(r"([0-9]{1,9})(?:\.0)?", version)):
        raise Refusal("settings", path, Message("settings.bad_version", path=path, version=FORMAT_VERSION))
    if int(number[1]) > FORMAT_VERSION:
        raise Refusal("newer-format", path, Message("common.newer_format", path=path))
    settings: Settings = _read_table(Settings, document, "", path)
    if command := " ".join(settings.converter.command):
        if "{input}" not in command or "{output}" not in command:
            raise Refusal("settings", path, Message("settings.converter_files", path=path))
        if not settings.converter.formats:
            raise Refusal("settings", path, Message("settings.converter_formats", path=path))
    return settings


def save_settings(settings: Settings, path: Path) -> None:
    """Paths are saved relative to the file where they lie below it, so that the folder can be moved whole."""
    document: dict[str, object] = {"version": FORMAT_VERSION}
    for section in fields(settings):
        values = getattr(settings, section.name)
        usual = type(values)()
        changed = (f.name for f in fields(values) if getattr(values, f.name) != getattr(usual, f.name))
        if table := {name: _plain(getattr(values, name), path.absolute().parent) for name in changed}:
            document[section.name] = table
    path.parent.mkdir(parents=True, exist_ok=True)
    files.write_bytes(path, tomli_w.dumps(document).encode("utf-8"))


def _parse(text: str, path: Path) -> dict[str, Any]:
    """Odd spaces are replaced throughout only if TOML stumbles on them, since a file's name can really hold one."""
    text = re.sub(r"\r\n?", "\n", text)
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text)
    try:
        return tomllib.loads(_ODD_SPACE.sub(" ", text))
    except tomllib.TOMLDecodeError as failure:
        raise Refusal("settings", path, Message("settings.syntax", path=path, detail=str(failure))) from failure


def _plain(value: object, base: Path) -> object:
    if isinstance(value, Path):
        value = value.absolute()
        return (value.relative_to(base) if value.is_relative_to(base) else value).as_posix()
    if isinstance(value, tuple):
        return [_plain(member, base) for member in value]
    return dict(value) if isinstance(value, Mapping) else value


def _read_table(kind: Any, table: Mapping[str, object], prefix: str, path: Path) -> Any:
    known = {f.name: f.type for f in fields(kind)}
    for key in table:
        if key not in known:
            message = Message("settings.unknown_key", path=path, name=prefix + key, known=", ".join(known))
            raise Refusal("settings", path, message)
    return kind(**{key: _read_value(known[key], value, prefix + key, path) for key, value in table.items()})


def _read_value(kind: Any, value: object, name: str, path: Path) -> object:
    origin = get_origin(kind)
    if hasattr(kind, "__dataclass_fields__"):
        if isinstance(value, dict):
            return _read_table(kind, value, name + ".", path)
    elif origin is Mapping:
        if isinstance(value, dict):
            return {key: _read_value(str, member, f"{name}.{key}", path) for key, member in value.items()}
    elif origin is tuple:
        members = value if isinstance(value, list) else [value]
        return tuple(_read_value(get_args(kind)[0], member, name, path) for member in members if str(member).strip())
    elif isinstance(value, str) or type(value) is int:
        return _read_text(kind, str(value).strip(), name, path)
    raise Refusal("settings", path, Message("settings.wrong_type", path=path, name=name))


def _read_text(kind: Any, text: str, name: str, path: Path) -> object:
    is_path, is_argument = kind is Path or Path in get_args(kind), name.endswith(".command")
    if (is_path or is_argument) and re.search("[\x00-\x1f]", text):  # "keys\test.p12": TOML has read the \t as a tab
        raise Refusal("settings", path, Message("settings.backslash", path=path, name=name))
    if is_argument:
        return text
    if is_path:
        return _locate(path.absolute().parent, text.replace("\\", "/")) if text else None
    text = join_hangul(_ODD_SPACE.sub(" ", text))
    if get_origin(kind) is Literal:
        if text.lower() not in get_args(kind):
            choices = ", ".join(filter(None, get_args(kind)))
            raise Refusal("settings", path, Message("settings.choice", path=path, name=name, choices=choices))
        return text.lower()
    return text


def _locate(base: Path, name: str) -> Path:
    typed, spaced = base / name, base / _ODD_SPACE.sub(" ", name)
    with suppress(OSError):
        if spaced != typed and spaced.exists() and not typed.exists():
            return spaced
    return typed

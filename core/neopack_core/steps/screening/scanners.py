"""Runs the PC's virus scanner on files, so that it reports and does nothing else.

A file is clean only if the scanner says so of it. Silence, or an answer that is not understood, is a failure.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import Enum, auto
from itertools import islice
from pathlib import Path
from typing import Protocol

from neopack_core.model import settings
from neopack_core.plumbing import programs
from neopack_core.plumbing.files import real_path
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Progress

_CALL_SECONDS = 3600
# A scanner that fails on this many files, before it has judged any, is not working.
_FAILURES_AT_FIRST = 3
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class State(Enum):
    CLEAN = auto()
    INFECTED = auto()
    TOO_BIG = auto()
    FAILED = auto()


@dataclass(frozen=True, slots=True)
class Answer:
    state: State
    threat: str = ""


_CLEAN, _FAILED = Answer(State.CLEAN), Answer(State.FAILED)


class NoDefinitions(Exception):
    """The scanner is installed and knows no virus."""


class Scanner(Protocol):
    def describe(self) -> tuple[str, date | None]:
        """The product's name, and the date of its definitions if it tells."""

    def scan(self, paths: Sequence[Path], progress: Progress) -> Iterator[tuple[Path, Answer]]:
        """A file for which no answer comes has not been scanned."""


def choose_scanner(chosen: settings.Scanner) -> Scanner | None:
    """The one that the settings name, or else one that the PC has. Refuses if the named one cannot be used."""
    if chosen.use == "none":
        return None
    if chosen.command and not chosen.use:
        return Command(chosen)
    if not chosen.use and not chosen.definitions:
        return installed_scanner()
    if chosen.use == "defender" and (program := _defender_program()):
        return Defender([program])
    if chosen.use != "defender" and (program := _clamav_program()):
        return ClamAV(program, chosen.definitions)
    name = "Microsoft Defender" if chosen.use == "defender" else "ClamAV"
    raise Refusal("virus-scan", name, Message("screening.no_scanner", name=name))


def installed_scanner() -> Scanner | None:
    if program := _defender_program():
        return Defender([program])
    return ClamAV(program, None) if (program := _clamav_program()) else None


def _defender_program() -> Path | None:
    """Updates put newer ones under Platform, and leave the first where it was."""
    if sys.platform != "win32":
        return None
    updated = Path(os.environ.get("PROGRAMDATA", ""), "Microsoft/Windows Defender/Platform").glob("*/MpCmdRun.exe")
    newest = sorted(updated, key=lambda path: [int(n) for n in re.findall("[0-9]+", path.parent.name)], reverse=True)
    first = Path(os.environ.get("PROGRAMFILES", ""), "Windows Defender/MpCmdRun.exe")
    return next((path for path in (*newest, first) if path.is_absolute() and path.is_file()), None)


def _clamav_program() -> Path | None:
    folders = [os.environ.get("PATH", os.defpath)]
    if sys.platform == "win32":
        folders.append(str(Path(os.environ.get("PROGRAMFILES", ""), "ClamAV")))
    found = shutil.which("clamscan", path=os.pathsep.join(folders))
    return Path(found) if found and Path(found).is_absolute() else None  # Windows also looks in the working directory


def _plain(path: Path) -> str:
    """Absolute, so that no name is taken for an option, and without the prefix of Windows' long paths."""
    return str(path.absolute()).replace("\\\\?\\UNC\\", "\\\\").removeprefix("\\\\?\\")


def _ask(
    command: programs.Command, progress: Progress | None, seconds: float = _CALL_SECONDS
) -> tuple[int | None, str]:
    try:
        done = programs.run(
            command, timeout=seconds, progress=progress, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
    except (OSError, subprocess.TimeoutExpired):
        return None, ""
    return done.returncode, done.stdout.decode("utf-8", "replace")


def _newest(definitions: Path | None) -> date | None:
    with suppress(OSError, ValueError):
        if definitions:
            held = definitions.iterdir() if definitions.is_dir() else [definitions]
            return date.fromtimestamp(max(path.stat().st_mtime for path in held))
    return None


def _until_broken(answers: Iterator[tuple[Path, Answer]], progress: Progress) -> Iterator[tuple[Path, Answer]]:
    has_judged = False
    for count, (path, answer) in enumerate(answers, 1):
        progress.advance()
        yield path, answer
        has_judged = has_judged or answer.state is not State.FAILED
        if count == _FAILURES_AT_FIRST and not has_judged:
            return


@dataclass(frozen=True, slots=True)
class ClamAV:
    """clamscan reads no configuration file, and acts only if it is given --remove or --move."""

    program: Path
    definitions: Path | None

    # Past any of its limits it would call a file OK unread, so they are at their highest, and passing one is told.
    _OPTIONS = ("--remove=no", "--alert-exceeds-max=yes", "--max-filesize=2047M", "--max-scansize=4095M")

    @property
    def _start(self) -> list[str]:
        return [str(self.program), *([f"--database={_plain(self.definitions)}"] if self.definitions else [])]

    def describe(self) -> tuple[str, date | None]:
        said = _ask([*self._start, "--version"], None, 30)[1]
        name = match[0] if (match := re.search(r"ClamAV [0-9][\w.]*", said)) else "ClamAV"
        if made := re.search(rf"/\w+ ({'|'.join(_MONTHS)}) +([0-9]+) [0-9:]+ ([0-9]{{4}})", said):
            return name, date(int(made[3]), _MONTHS.index(made[1]) + 1, int(made[2]))
        return name, _newest(self.definitions)

    def scan(self, paths: Sequence[Path], progress: Progress) -> Iterator[tuple[Path, Answer]]:
        """In one call, since loading the definitions takes many seconds. It names each file by its real path."""
        named: dict[bytes, list[Path]] = defaultdict(list)
        for path in paths:
            named[os.fsencode(_plain(real_path(path)))].append(path)
        answers: dict[bytes, Answer] = {}
        for line in self._lines([name for name in named if not re.search(b"[\r\n]", name)], progress):
            name, _, said = line.rpartition(b": ")
            if b"No supported database files" in line:
                raise NoDefinitions
            if name in named and answers.get(name, _CLEAN).state is not State.INFECTED:
                answer = _clamav_answer(said.decode("utf-8", "replace"))
                if name not in answers:
                    progress.advance(len(named[name]))
                if answer is not _CLEAN or name not in answers:
                    answers[name] = answer
        yield from ((path, answer) for name, answer in answers.items() for path in named[name])

    def _lines(self, names: Sequence[bytes], progress: Progress) -> Iterator[bytes]:
        with tempfile.TemporaryDirectory() as scratch:
            listed, said = Path(scratch, "files"), Path(scratch, "said")
            listed.write_bytes(b"".join(name + b"\n" for name in names))
            command = [*self._start, *self._OPTIONS, "--stdout", "--no-summary", f"--file-list={listed}"]
            with said.open("wb") as sink, said.open("rb") as source, suppress(OSError):
                process, rest, has_ended = programs.start(command, stdout=sink, stderr=sink), b"", False
                try:
                    while not has_ended:
                        progress.check()
                        with suppress(subprocess.TimeoutExpired):
                            has_ended = process.wait(0.2) is not None
                        *lines, rest = (rest + source.read()).split(b"\n")
                        yield from (line.rstrip(b"\r") for line in lines)
                finally:
                    process.kill()
                    process.wait()


def _clamav_answer(said: str) -> Answer:
    if said in ("OK", "Empty file"):
        return _CLEAN
    if said.startswith("Heuristics.Limits.Exceeded"):
        return Answer(State.TOO_BIG)
    return Answer(State.INFECTED, said.removesuffix(" FOUND")) if said.endswith(" FOUND") else _FAILED


@dataclass(frozen=True, slots=True)
class Defender:
    """With -DisableRemediation it takes no action, ignores exclusions, looks into archives and prints what it finds.

    Its exit status is 2 both for a virus and for a failure, so its words decide.
    """

    program: programs.Command

    def describe(self) -> tuple[str, date | None]:
        if sys.platform == "win32":
            import winreg

            place = r"SOFTWARE\Microsoft\Windows Defender\Signature Updates"
            with suppress(OSError, TypeError, OverflowError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, place) as key:
                ticks = int.from_bytes(winreg.QueryValueEx(key, "AVSignatureApplied")[0], "little")
                if ticks:
                    return "Microsoft Defender", (datetime(1601, 1, 1) + timedelta(microseconds=ticks // 10)).date()
        return "Microsoft Defender", None

    def scan(self, paths: Sequence[Path], progress: Progress) -> Iterator[tuple[Path, Answer]]:
        return _until_broken(self._below([(real_path(path), path) for path in paths], 1, progress), progress)

    def _below(
        self, files: Sequence[tuple[Path, Path]], depth: int, progress: Progress
    ) -> Iterator[tuple[Path, Answer]]:
        """A call takes one file or one folder. So a folder that holds little else is tried whole, and then by parts."""
        groups: dict[tuple[str, ...], list[tuple[Path, Path]]] = defaultdict(list)
        for real, path in files:
            groups[real.parts[:depth]].append((real, path))
        for parts, group in groups.items():
            if len({real for real, _ in group}) == 1:
                answer = self._answer(group[0][0], progress)
                yield from ((path, answer) for _, path in group)
                continue
            top, forks = Path(*parts), len({real.parts[depth] for real, _ in group}) > 1
            if forks and _holds_little_else(top, [real for real, _ in group]) and self._answer(top, progress) is _CLEAN:
                # A folder's scan passes over what it cannot open without a word.
                yield from ((path, _CLEAN if _opens(real) else _FAILED) for real, path in group)
            else:
                yield from self._below(group, depth + 1, progress)

    def _answer(self, path: Path, progress: Progress) -> Answer:
        options = ("-Scan", "-ScanType", "3", "-File", _plain(path), "-DisableRemediation")
        status, said = _ask([*self.program, *options], progress)
        if threat := re.search(r"^Threat +: *(\S+)", said, re.MULTILINE):
            return Answer(State.INFECTED, threat[1])
        return _CLEAN if status == 0 and re.search(r"found no threats\.\s*$", said, re.MULTILINE) else _FAILED


def _holds_little_else(folder: Path, files: Sequence[Path]) -> bool:
    most = 3 * len(files)
    entries = (name for _, folders, names in os.walk(folder) for name in (*folders, *names))
    return sum(1 for _ in islice(entries, most + 1)) <= most


def _opens(path: Path) -> bool:
    with suppress(OSError), path.open("rb"):
        return True
    return False


class Command:
    """The agency's own program, once for each file. Its exit status is 0 for clean, 1 for infected, else a failure."""

    def __init__(self, chosen: settings.Scanner) -> None:
        self._chosen = chosen
        program, *self._options = chosen.command
        if (found := shutil.which(program)) is None:
            raise Refusal("virus-scan", program, Message("screening.no_scanner", name=program))
        if Path(found).suffix.lower() in (".bat", ".cmd"):  # Windows would read a file's name as commands
            raise Refusal("virus-scan", program, Message("screening.batch_file", name=program))
        for option in self._options:
            if re.fullmatch(r"(?i)(--?|/)(remove|move|clean|cure|delete|disinfect|quarantine)([=:](?!no$).*)?", option):
                raise Refusal("virus-scan", program, Message("screening.acting_option", option=option))
        self._program = found

    def describe(self) -> tuple[str, date | None]:
        return self._chosen.name or Path(self._program).stem, _newest(self._chosen.definitions)

    def scan(self, paths: Sequence[Path], progress: Progress) -> Iterator[tuple[Path, Answer]]:
        return _until_broken(((path, self._answer(path, progress)) for path in paths), progress)

    def _answer(self, path: Path, progress: Progress) -> Answer:
        options = self._options if any("{file}" in each for each in self._options) else [*self._options, "{file}"]
        status = _ask([self._program, *(each.replace("{file}", _plain(path)) for each in options)], progress)[0]
        return _CLEAN if status == 0 else Answer(State.INFECTED) if status == 1 else _FAILED

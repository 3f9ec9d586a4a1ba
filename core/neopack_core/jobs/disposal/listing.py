"""A disposal as a person works through it: on the screen, on paper, or file by file in a spreadsheet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from neopack_core import __version__
from neopack_core.formats.documents import cache
from neopack_core.formats.tables.writing import Heading, Worksheet, write_xlsx
from neopack_core.jobs.disposal.model import Disposal, Held, Kind, shown
from neopack_core.plumbing import clock
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, size_text, tr
from neopack_core.steps.paperwork.forms import Block, Column, Grid, Party, Section, Signatures, Text, Title


@dataclass(frozen=True, slots=True)
class Target:
    """One thing to delete: a file, or a directory that holds nothing but ``files`` which may go."""

    kind: Kind
    path: Path
    files: int
    size_bytes: int
    is_directory: bool = False

    @property
    def what(self) -> Message:
        if self.kind is Kind.CACHED:
            return Message("disposal.in_cache", count=self.files)
        return Message("disposal.whole_directory", count=self.files) if self.is_directory else Message("disposal.file")


def targets(disposal: Disposal) -> list[Target]:
    """As few as can stand for all that may go, since nobody deletes ten thousand files one by one."""
    found: list[Target] = []
    for kind in Kind:
        own = [file for file in disposal.may_go if file.kind is kind]
        if kind is not Kind.CACHED:
            found += _gathered(kind, own)
        elif own:
            found.append(Target(kind, cache.directory(), len(own), sum(file.size_bytes for file in own)))
    return found


def _gathered(kind: Kind, held: Sequence[Held]) -> list[Target]:
    """From the deepest directory upwards, each that holds only targets becomes one."""
    levels: dict[int, dict[Path, list[Target]]] = defaultdict(lambda: defaultdict(list))
    for file in held:
        levels[len(file.path.parts)][file.path.parent].append(Target(kind, file.path, 1, file.size_bytes))
    found = []
    for depth in range(max(levels, default=0), 0, -1):
        for directory, inside in levels[depth].items():
            if directory != directory.parent and _holds_only(directory, inside):
                whole = Target(kind, directory, sum(t.files for t in inside), sum(t.size_bytes for t in inside), True)
                levels[depth - 1][directory.parent].append(whole)
            else:
                found += inside
    return sorted(found, key=lambda target: str(target.path))


def _holds_only(directory: Path, inside: Sequence[Target]) -> bool:
    try:
        return {path.name for path in directory.iterdir()} == {target.path.name for target in inside}
    except OSError:
        return False


def summary(disposal: Disposal) -> Message:
    going = disposal.may_go
    return Message(
        "disposal.summary",
        folders=len(disposal.folders),
        records=sum(folder.records for folder in disposal.folders),
        files=len(going),
        size=size_text(sum(file.size_bytes for file in going)),
    )


def remarks(disposal: Disposal) -> list[Message]:
    absent = [Message("disposal.absent", count=disposal.absent)] if disposal.absent else []
    return [*disposal.discs, *absent]


def save_list(disposal: Disposal, path: Path) -> None:
    """A PDF to print and sign, or a spreadsheet with a row for each file."""
    if path.suffix.lower() not in (".pdf", ".xlsx"):
        raise Refusal("bad-option", path, Message("disposal.bad_suffix", path=path))
    path.absolute().parent.mkdir(parents=True, exist_ok=True)
    if path.suffix.lower() == ".xlsx":
        write_xlsx(path, *_sheets(disposal))
        return
    from neopack_core.steps.paperwork.pdf import write_pdf

    write_pdf(path, list(_blocks(disposal)), title=tr("disposal.paper"), footer=f"neopack {__version__}")


def _sheets(disposal: Disposal) -> Iterator[Worksheet]:
    headings = [
        Heading(tr("window.kind")),
        Heading(tr("window.where"), 90),
        Heading(tr("disposal.bytes")),
        Heading(tr("disposal.folder"), 44),
    ]

    def cells(file: Held) -> list[str | int]:
        return [str(file.kind.label), shown(file.path), file.size_bytes, ", ".join(sorted(file.folders)[:300])]

    yield Worksheet(tr("disposal.may_go"), headings, map(cells, disposal.may_go))
    if staying := disposal.must_stay:
        rows = ([*cells(file), str(file.stays)] for file in staying)
        yield Worksheet(tr("disposal.must_stay"), [*headings, Heading(tr("disposal.why"), 60)], rows)


def _blocks(disposal: Disposal) -> Iterator[Block]:
    kind, where = Column(tr("window.kind"), 14), Column(tr("window.where"), 54)
    yield Title(tr("disposal.paper"), tr("disposal.as_of", moment=f"{clock.now():%Y-%m-%d %H:%M}"))
    yield Text(f"{summary(disposal)} {tr('disposal.law')}")
    yield Section(tr("disposal.accepted_folders"))
    yield Grid(
        (
            Column(tr("disposal.folder"), 42),
            Column(tr("wizard.title"), 37),
            Column(tr("disposal.records"), 8, is_number=True),
            Column(tr("disposal.accepted_on"), 13),
        ),
        [(folder.id, folder.title, f"{folder.records:,}", str(folder.accepted)) for folder in disposal.folders],
    )
    if going := targets(disposal):
        yield Section(tr("disposal.may_go"))
        columns = (kind, where, Column(tr("disposal.extent"), 21), Column(tr("disposal.size"), 11, is_number=True))
        yield Grid(columns, [(str(t.kind.label), shown(t.path), str(t.what), size_text(t.size_bytes)) for t in going])
    if staying := disposal.must_stay:
        yield Section(tr("disposal.must_stay"))
        rows = [(str(file.kind.label), shown(file.path), str(file.stays)) for file in staying]
        yield Grid((kind, where, Column(tr("disposal.why"), 32)), rows)
    for remark in (*remarks(disposal), *(f.message for f in disposal.findings), Message("disposal.elsewhere")):
        yield Text(f"※ {remark}", is_small=True)
    blanks = [(tr("disposal.day"), ""), (tr("paper.position"), ""), (tr("disposal.person"), "")]
    roles = (tr("disposal.destroyer"), tr("disposal.witness"))
    yield Signatures([Party(role, blanks, tr("paper.sign_here")) for role in roles], tr("disposal.statement"))

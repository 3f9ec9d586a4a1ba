"""The labels and the hand-over certificate of any output folder."""

import platform
from collections.abc import Iterator
from pathlib import Path

from neopack_core import __version__
from neopack_core.plumbing import clock
from neopack_core.plumbing.messages import Message, current_language, size_text
from neopack_core.steps.media import layout
from neopack_core.steps.media.capacity import DISC_NAMES
from neopack_core.steps.media.media_set import NAME, TRANSFER, MediaSet, Volume
from neopack_core.steps.paperwork.forms import (
    Block,
    Column,
    Fields,
    Grid,
    Label,
    Party,
    Section,
    Signatures,
    Text,
    Title,
)
from neopack_core.steps.screening.model import Scan, ScanResult

LABELS, CERTIFICATE = "labels.pdf", "certificate.pdf"
TRANSFER_LIST, REPORT = "transfer-list.xlsx", "report.pdf"
ENCRYPTED, BOX_LIST, BOX_LABELS = "encrypted-records.pdf", "box-list.pdf", "box-labels.pdf"
ALL = (LABELS, CERTIFICATE, TRANSFER_LIST, REPORT, ENCRYPTED, BOX_LIST, BOX_LABELS)


def write_papers(out: Path, media_set: MediaSet) -> None:
    write_labels(out / layout.HANDOVER / LABELS, media_set)
    write_certificate(out / layout.HANDOVER / CERTIFICATE, media_set)


def refresh_papers(out: Path, media_set: MediaSet) -> None:
    """Writes them only if they are missing or older than what they describe, since they may be signed already."""
    handover = out / layout.HANDOVER
    described = (handover / NAME).stat().st_mtime_ns
    if any(
        not path.is_file() or path.stat().st_mtime_ns <= described  # FAT keeps time in steps of 2 s
        for path in (handover / LABELS, handover / CERTIFICATE)
    ):
        write_papers(out, media_set)


def prepare_printing() -> None:
    """Loads what the first paper needs, for a job that has time to spare before then."""
    from neopack_core.steps.paperwork import fonts, pdf  # noqa: F401

    with fonts.LOCK:
        fonts.printable("가", fonts.fonts_for(current_language()))


def write_labels(path: Path, media_set: MediaSet) -> None:
    """One page for each medium."""
    forms = _Forms(media_set)
    forms.print(path, [forms.label(volume) for volume in media_set.volumes], Message("paper.labels"))


def write_certificate(path: Path, media_set: MediaSet) -> None:
    forms = _Forms(media_set)
    forms.print(path, list(forms.certificate()), Message("paper.certificate"), footer=footer(media_set))


def footer(media_set: MediaSet) -> str:
    return f"neopack {__version__}  ·  {media_set.run}"


def code_text(media_set: MediaSet, volume: Volume) -> str:
    """What a label's QR code says: lines that a person can read on any telephone."""
    cover = media_set.cover
    counts = f"folders={volume.folders} " if media_set.kind == TRANSFER else ""
    lines = (
        "neopack-label/1",
        f"agency={cover.agency_code} {' '.join(cover.agency.split())[:40]}".replace("= ", "=", 1),
        f"year={cover.year} round={cover.round:02}",
        f"medium={volume.name} {volume.number}/{len(media_set.volumes)}",
        f"{counts}records={volume.records} files={volume.files}",
        f"bytes={volume.image_bytes or volume.size_bytes}",
        f"image={volume.image_sha256}" if volume.image_sha256 else f"list={volume.list_sha256}",
    )
    return "\n".join(lines).encode("utf-8", "replace").decode("utf-8")


class _Forms:
    def __init__(self, media_set: MediaSet) -> None:
        self._all, self._cover = media_set, media_set.cover
        self._language = media_set.cover.language or current_language()

    def say(self, message: Message) -> str:
        return message.text(self._language)

    def print(self, path: Path, blocks: list[Block], title: Message, footer: str = "") -> None:
        from neopack_core.steps.paperwork.fonts import fonts_for
        from neopack_core.steps.paperwork.pdf import write_pdf

        write_pdf(path, blocks, title=self.say(title), footer=footer, fonts=fonts_for(self._language))

    @property
    def _period(self) -> str:
        return self.say(Message("paper.year_and_round", year=self._cover.year, round=self._cover.round))

    def label(self, volume: Volume) -> Label:
        say, cover = self.say, self._cover
        contents, size = say(self._all.contents(volume)), size_text(volume.image_bytes or volume.size_bytes)
        hashes = [(say(Message("paper.list_hash")), volume.list_sha256)]
        if volume.image_sha256:
            hashes.insert(0, (say(Message("paper.image_hash", name=volume.image_name)), volume.image_sha256))
        digest = hashes[0][1]
        fields = [
            (say(Message("paper.agency_code")), cover.agency_code),
            (say(Message("paper.period")), self._period),
            (say(Message("paper.medium")), volume.name),
            (say(Message("paper.contents")), contents),
            (say(Message("paper.size")), size),
            (say(Message("paper.made")), f"{self._all.started:%Y-%m-%d}"),
        ]
        return Label(
            title=self._all.title(self._language),
            agency=cover.agency,
            place=f"{volume.number} / {len(self._all.volumes)}",
            name=volume.name,
            lines=(self._period, f"{contents} · {size}", f"SHA-256 {digest[:32]}", digest[32:]),
            fields=[*((name, value) for name, value in fields if value), *hashes],
            code=code_text(self._all, volume),
            warning=say(Message("media.practice")) if cover.is_practice else "",
            hint=say(Message("paper.label_hint")),
        )

    def certificate(self) -> Iterator[Block]:
        say, cover, volumes = self.say, self._cover, self._all.volumes
        title = Message("paper.certificate")
        if self._language == "en":  # the archive knows the form by its Korean name
            yield Title(title.text("ko"), say(title))
        else:
            yield Title(say(title))
        if cover.is_practice:
            yield Text(say(Message("media.practice")), is_centred=True)
        kind = DISC_NAMES.get(self._all.disc) or size_text(self._all.capacity_bytes)
        media = say(Message("paper.media_of_kind", count=len(volumes), kind=kind))
        yield Section(say(Message("paper.what")))
        yield Fields(
            [
                (say(Message("paper.subject")), self._all.title(self._language)),
                (say(Message("paper.agency")), cover.sending_agency, say(Message("paper.period")), self._period),
                (say(Message("paper.contents")), say(self._all.contents(*volumes)), say(Message("paper.media")), media),
                *self._declared(),
            ]
        )
        yield Section(say(Message("paper.how_made")))
        made = f"{clock.now():%Y-%m-%d %H:%M:%S} (UTC+9)"
        computer = f"{platform.node()} ({platform.system()} {platform.release()})"
        yield Fields(
            [
                (say(Message("paper.made_at")), made, say(Message("paper.tool")), f"neopack {__version__}"),
                (say(Message("paper.computer")), computer, say(Message("paper.algorithm")), "SHA-256"),
            ]
        )
        yield Section(say(Message("paper.media")))
        yield self._media()
        yield Text(say(Message("paper.hash_note")), is_small=True)
        sender = (cover.sender_department or cover.agency, cover.sender_position, cover.sender)
        parties = [
            self._party(Message("paper.sender"), sender),
            self._party(Message("paper.receiver"), (cover.receiver,)),
        ]
        yield Signatures(parties, say(Message("paper.statement")))

    def _declared(self) -> Iterator[tuple[str, str]]:
        if self._all.kind != TRANSFER:
            return
        say, said = self.say, self._all.declared
        result = next((each for each in ScanResult if each == said.result), ScanResult.NONE)
        scan = Scan(result, said.product, said.definitions, said.scanned, said.unscanned, said.infected)
        yield say(Message("annex.virus_check")), say(scan.statement)
        counts = {"annex.attached_encrypted": said.encrypted_files, "annex.attached_boxes": said.boxed_items}
        if attached := [say(Message(key, count=count)) for key, count in counts.items() if count]:
            yield say(Message("annex.attached")), "\n".join(attached)

    def _media(self) -> Grid:
        say, volumes = self.say, self._all.volumes
        columns = (
            Column(say(Message("paper.number")), 7, is_number=True),
            Column(say(Message("paper.name")), 14),
            Column(say(Message("paper.contents")), 14),
            Column(say(Message("paper.bytes")), 15, is_number=True),
            Column("SHA-256", 59, is_small=True),
        )
        rows = []
        for volume in volumes:
            place, contents = f"{volume.number}/{len(volumes)}", say(self._all.contents(volume))
            if volume.image_sha256:
                hashes = f"{volume.image_sha256}\n{layout.CHECKSUMS}:\n{volume.list_sha256}"
                rows.append((place, volume.image_name, contents, f"{volume.image_bytes:,}", hashes))
            else:
                hashes = f"{layout.CHECKSUMS}:\n{volume.list_sha256}"
                rows.append((place, volume.name, contents, f"{volume.size_bytes:,}", hashes))
        total = sum(volume.image_bytes or volume.size_bytes for volume in volumes)
        return Grid(
            columns, rows, ("", say(Message("paper.total")), say(self._all.contents(*volumes)), f"{total:,}", "")
        )

    def _party(self, role: Message, values: tuple[str, ...]) -> Party:
        names = (Message("paper.body"), Message("paper.position"), Message("paper.person"), Message("paper.date"))
        rows = [(self.say(name), value) for name, value in zip(names, (*values, "", "", ""), strict=False)]
        return Party(self.say(role), rows, self.say(Message("paper.sign_here")))

"""Finished transfers of several media, what 7-Zip makes of an image, and a burner whose discs are in memory."""

import subprocess

from neopack_core.ledger import queries, store
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message
from neopack_core.steps.burning.drives import Disc, Drive
from neopack_core.steps.media.image_reader import open_image
from support.needs import program

THREE_MEDIA = ("--capacity", "150KB")
BLANK = Disc("DVD-R", is_blank=True, is_rewritable=False, free_bytes=4_700_000_000)


def three_media(office, *options):
    """2026_1 to 2026_3. The one folder has a record on each."""
    for _ in range(3):
        office.add(size=70_000)
    office.packed(*THREE_MEDIA, *options)
    assert len(office.splits) == 3
    return office


def images(out):
    return sorted((out / "images").glob("*.iso"))


def extracted(image, tree):
    subprocess.run([program("7z"), "x", f"-o{tree}", image], check=True, capture_output=True)
    return tree


def flip(path, position=None):
    data = bytearray(path.read_bytes())
    data[len(data) // 2 if position is None else position] ^= 1
    path.write_bytes(data)


def in_ledger():
    """The one sending that the ledger has, and its media."""
    with store.reading() as ledger:
        [sending] = queries.sendings(ledger)
        return sending, queries.media(ledger, sending.id)


class Tray:
    """Someone puts in a new ``blank`` whenever a disc is ejected. The discs numbered in ``faulty`` lose a bit."""

    def __init__(self, blank=BLANK, faulty=()):
        self.blank, self.faulty, self.discs, self.ejected = blank, faulty, [], 0

    def drives(self):
        return [Drive("D:", "HL-DT-ST DVDRAM GP60")]

    def readers(self):
        return self.drives()

    def rehearse(self, address, image):
        assert image.is_file()

    def disc(self, address):
        return self.blank

    def write(self, address, image, progress):
        data = bytearray(image.read_bytes())
        data[-1] ^= len(self.discs) + 1 in self.faulty
        self.discs.append((image.stem, bytes(data)))
        progress.advance(len(data))

    def read(self, address, size_bytes):
        yield self.discs[-1][1][:size_bytes]

    def eject(self, address):
        self.ejected += 1


class Loaded:
    """A drive that only reads, with the disc that was burned from ``image``, or one of which only the ``files`` show."""

    def __init__(self, image, files=None):
        self.image, self.files, self.ejected = image, files, 0

    def drives(self):
        return []

    def readers(self):
        return [Drive("D:")]

    def disc(self, address):
        raise Refusal("no-drive", address, Message("burn.unknown_drive", drive=address))

    def read(self, address, size_bytes):
        if self.image is None:
            raise PermissionError
        yield self.image.read_bytes()[:size_bytes]

    def root(self, address):
        return open_image(self.image) if self.image else self.files

    def reload(self, address):
        pass

    def eject(self, address):
        self.ejected += 1

"""IMAPI2 against a stand-in that has the names and numbers of imapi2.h, and keeps to the order that Windows demands."""

from contextlib import contextmanager, nullcontext
from types import SimpleNamespace

import pytest

from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Cancelled, Progress
from neopack_core.steps.burning.burn import burn_image
from neopack_core.steps.burning.drives import Disc, Drive
from neopack_core.steps.burning.imapi import Imapi

CD_RW, DVD_PLUS_R, BD_R, BD_RE = 0x3, 0x6, 0x12, 0x13
CALIBRATING_POWER, WRITING_DATA, FINALIZATION = 3, 4, 5
CANCELLED, NO_MEDIA, BECOMING_READY, LOSS_OF_STREAMING = 0xC0AA0002, 0xC0AA0202, 0xC0AA0205, 0xC0AA0300
STATE_BLANK, STATE_FINALIZED = 0x2, 0x4000


class ComError(Exception):
    def __init__(self, code):
        self.hresult, self.text, self.details = code - 2**32, None, ("as Windows words it", None)


class Recorder:
    __slots__ = ("ProductId", "VendorId", "VolumePathNames", "id", "windows")

    def __init__(self, windows):
        self.windows = windows

    def InitializeDiscRecorder(self, unique_id):
        if unique_id == "broken":
            raise ComError(0x80004005)
        self.id, self.VendorId, self.ProductId = unique_id, "ASUS    ", "BW-16D1HT  "
        self.VolumePathNames = ("C:\\mounted here\\", "e:\\") if unique_id == "burner" else ("F:\\",)

    def EjectMedia(self):
        self.windows.is_ejected = True


class Writer:
    __slots__ = ("ClientName", "ForceMediaToBeClosed", "Recorder", "is_cancelled", "on_update", "windows")

    def __init__(self, windows):
        self.windows, self.ForceMediaToBeClosed, self.is_cancelled = windows, False, False

    def IsRecorderSupported(self, recorder):
        return recorder.id == "burner"

    def IsCurrentMediaSupported(self, recorder):
        return not self.windows.burned

    @property
    def CurrentPhysicalMediaType(self):
        assert self.Recorder
        if self.windows.answers:
            raise ComError(self.windows.answers.pop(0))
        return self.windows.kind

    CurrentMediaStatus = property(lambda self: STATE_FINALIZED if self.windows.burned else STATE_BLANK)
    MediaHeuristicallyBlank = property(lambda self: not self.windows.burned)
    FreeSectorsOnMedia = 2_295_104

    def CancelWrite(self):
        self.is_cancelled = True

    def Write(self, stream):
        assert self.ClientName
        data, windows = stream.read(), self.windows
        sectors = len(data) // 2048
        for action, last in ((CALIBRATING_POWER, -1), (WRITING_DATA, 100), (WRITING_DATA, sectors), (FINALIZATION, 0)):
            windows.meanwhile(action)
            self.on_update(SimpleNamespace(CurrentAction=action, StartLba=0, LastWrittenLba=last))
            if self.is_cancelled:
                raise ComError(CANCELLED)
        windows.burned, windows.is_closed = data, self.ForceMediaToBeClosed


class Windows:
    """A drive that does not answer, one that only reads, and a burner."""

    error = ComError

    def __init__(self, kind=DVD_PLUS_R, answers=()):
        self.kind, self.answers, self.burned, self.mounting = kind, list(answers), b"", 2
        self.is_closed = self.is_ejected = False
        self.meanwhile = lambda action: None

    def apartment(self):
        return nullcontext()

    def create(self, name):
        ids = ("broken", "reader", "burner")
        master = SimpleNamespace(IsSupportedEnvironment=True, Count=len(ids), Item=ids.__getitem__)
        made = {"MsftDiscMaster2": master, "MsftDiscRecorder2": Recorder(self), "MsftDiscFormat2Data": Writer(self)}
        return made[name]

    def optical_letters(self):
        return ["E:", "F:"]

    def stream(self, path):
        return path.open("rb")

    @contextmanager
    def listening(self, writer, on_update):
        writer.on_update = on_update
        yield

    def read_volume(self, letter, size_bytes):
        assert (letter, self.is_ejected) == ("E:", False)
        self.mounting -= 1
        if self.mounting >= 0:
            raise OSError("The device is not ready")
        yield self.burned[:size_bytes]


def imapi(windows):
    return Imapi(windows, wait=lambda seconds: None)


def test_only_drives_that_burn_are_listed():
    assert imapi(Windows()).drives() == [Drive("E:", "ASUS BW-16D1HT")]
    with pytest.raises(Refusal, match="F: is not a disc burner"):
        imapi(Windows()).disc("F:")


@pytest.mark.parametrize(
    ("kind", "name", "is_rewritable"), [(CD_RW, "CD-RW", True), (BD_R, "BD-R", False), (BD_RE, "BD-RE", True)]
)
@pytest.mark.parametrize("address", ["E:", "e", "e:\\"])
def test_a_disc_is_described_once_it_has_spun_up(kind, name, is_rewritable, address):
    assert imapi(Windows(kind, [BECOMING_READY] * 3)).disc(address) == Disc(name, True, is_rewritable, 4_700_372_992)


def test_an_empty_drive_has_no_disc_and_one_that_never_gets_ready_is_named():
    assert imapi(Windows(answers=[NO_MEDIA])).disc("E:") is None
    with pytest.raises(Refusal, match="0xC0AA0205"):
        imapi(Windows(answers=[BECOMING_READY] * 99)).disc("E:")


def test_a_disc_is_burned_closed_read_back_and_ejected_and_is_then_no_longer_blank(image):
    burned = burn_image(image, imapi(windows := Windows()), "E:", Progress())
    assert (windows.burned, burned.findings) == (image.read_bytes(), ())
    assert (windows.is_closed, windows.is_ejected) == (True, True)
    with pytest.raises(Refusal, match="not blank"):
        burn_image(image, imapi(windows), "E:", Progress())


def test_progress_follows_the_sectors_as_they_are_written(image):
    steps = []
    imapi(Windows()).write("E:", image, SimpleNamespace(advance=steps.append))
    assert steps == [0, 100 * 2048, image.stat().st_size - 100 * 2048, 0, 0]


def test_a_cancel_reaches_the_drive(image):
    windows, progress = Windows(), Progress()
    windows.meanwhile = lambda action: action == WRITING_DATA and progress.cancel()
    with pytest.raises(Cancelled):
        burn_image(image, imapi(windows), "E:", progress)
    assert (windows.burned, windows.is_ejected) == (b"", True)


def test_a_failed_burn_gives_windows_own_code_and_words(image):
    def fail(action):
        raise ComError(LOSS_OF_STREAMING)

    (windows := Windows()).meanwhile = fail
    with pytest.raises(Refusal, match=r"\(0xC0AA0300 as Windows words it\)"):
        burn_image(image, imapi(windows), "E:", Progress())


def test_a_windows_without_the_burning_service_has_no_drives():
    class Bare(Windows):
        def create(self, prog_id):
            raise OSError("Windows Error 0x800401f3")

    assert Imapi(Bare()).drives() == []
    with pytest.raises(Refusal, match="Burn with Windows"):
        Imapi(Bare()).disc("E:")
    with pytest.raises(Refusal, match="G: is not a disc burner"):
        Imapi(Bare()).disc("G:")

import pytest

from neopack_core.steps.burning.drives import Disc, Drive
from neopack_core.steps.burning.xorriso import Xorriso, parse_disc
from support.media import extracted, flip
from support.needs import program
from support.office import neopack

pytestmark = pytest.mark.skipif("sys.platform == 'win32'", reason="Windows burns by IMAPI2")


@pytest.fixture
def image(image):
    program("xorriso")
    return image


def test_xorriso_burns_a_disc_that_7zip_reads_and_that_verifies(image, tmp_path):
    disc = tmp_path / "빈 디스크 -x.iso"
    result = neopack("burn", image, "--drive", f"stdio:{disc}")
    assert (result.status, result.json["verified"], result.warnings) == (0, True, ["rewritable-disc"])
    assert disc.read_bytes().startswith(image.read_bytes())
    assert neopack("verify", disc).status == neopack("verify", extracted(disc, tmp_path / "tree")).status == 0
    assert neopack("burn", image, "--drive", f"stdio:{disc}").errors == ["disc-not-blank"]


def test_a_file_with_anything_in_it_is_not_a_blank_disc(image, tmp_path):
    (own := tmp_path / "letter.txt").write_bytes(b"mine")
    assert (neopack("burn", image, "--drive", f"stdio:{own}").errors, own.read_bytes()) == (["disc-not-blank"], b"mine")


def test_what_is_not_a_burner_is_refused(image, tmp_path):
    for address in (tmp_path / "plain", image, f"stdio:{tmp_path}", f"stdio:{tmp_path}/absent/disc", "stdio:"):
        assert neopack("burn", image, "--drive", address).errors == ["no-drive"]


def test_a_disc_that_returns_a_wrong_byte_is_caught(image, tmp_path, monkeypatch):
    disc, real = tmp_path / "disc", Xorriso.write
    monkeypatch.setattr(Xorriso, "write", lambda *arguments: (real(*arguments), flip(disc, image.stat().st_size - 1)))
    result = neopack("burn", image, "--drive", f"stdio:{disc}")
    assert (result.status, result.errors, result.json["verified"]) == (1, ["read-back"], False)


def test_a_missing_xorriso_is_named(image, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "apt install xorriso" in neopack("burn", image, "--drive", f"stdio:{tmp_path}/disc").text


def test_the_drives_are_listed_with_their_models(tmp_path):
    (tmp_path / "sda").mkdir()
    (device := tmp_path / "sr0" / "device").mkdir(parents=True)
    (device / "vendor").write_bytes(b"ASUS    \n")
    (device / "model").write_bytes(b"BW-16D1HT  \n")
    assert Xorriso(tmp_path).drives() == [Drive("/dev/sr0", "ASUS BW-16D1HT")]


@pytest.mark.parametrize(
    ("kind", "status", "expected"),
    [
        ("DVD+R", "is blank", Disc("DVD+R", True, False, 4_700_065_792)),
        ("BD-RE", "is blank", Disc("BD-RE", True, True, 4_700_065_792)),
        ("CD-RW", "is written , is appendable", Disc("CD-RW", False, True, 4_700_065_792)),
        ("is not recognizable", "is not present", None),
    ],
)
def test_what_xorriso_says_of_a_disc_is_understood(kind, status, expected):
    assert parse_disc(f"Media current: {kind}\nMedia status : {status}\nMedia space  : 2295104s\n") == expected

"""Discs that neopack did not burn, and discs whose sectors it may not read."""

import shutil
import subprocess
from pathlib import Path

import pytest

from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning import isoburn, readback
from neopack_core.steps.burning.burn import prepare_images
from neopack_core.steps.media.image_reader import open_image
from support.media import BLANK, Loaded, Tray, extracted, flip, images, in_ledger, three_media
from support.needs import program
from support.office import neopack


@pytest.fixture
def burn(monkeypatch):
    monkeypatch.setattr(readback, "RELOAD_SECONDS", 0)
    monkeypatch.setattr(readback, "SPIN_UP_SECONDS", 0)

    def burn_(drive, *words):
        monkeypatch.setattr("neopack_core.cli.commands.burn.system_burner", lambda: drive)
        return neopack("burn", *words)

    return burn_


@pytest.fixture
def tree(image, tmp_path):
    """The files of the first medium, as 7-Zip reads them from its image."""
    return extracted(image, tmp_path / "disc")


def test_a_disc_says_which_medium_it_is_and_is_recorded_once(office, burn):
    out = three_media(office, "--iso").out
    result = burn(drive := Loaded(images(out)[1]), out, "--check")
    assert (result.status, result.warnings, result.json["next"], drive.ejected) == (0, [], "2026_1", 1)
    assert result.json["checked"] == [
        {"name": "2026_2", "sha256": in_ledger()[1][1].image_sha256, "drive": "D:", "counted": True}
    ]
    assert not burn(drive, out, "--check").json["checked"][0]["counted"]
    assert not burn(drive, images(out)[1], "--check").json["checked"][0]["counted"]
    assert [len(medium.copies) for medium in in_ledger()[1]] == [0, 1, 0]
    burn(drive, out, "--check", "--copies", 2)
    burn(Loaded(images(out)[2]), shutil.copy(images(out)[2], out.parent / "renamed.iso"), "--check")
    assert [len(medium.copies) for medium in in_ledger()[1]] == [0, 2, 1]


@pytest.mark.skipif("sys.platform == 'win32'", reason="Windows burns by IMAPI2")
def test_a_disc_that_xorriso_made_from_the_files_is_sound_but_not_the_image(out, tree, tmp_path):
    disc = tmp_path / "disc.iso"
    subprocess.run([program("xorriso"), "-as", "mkisofs", "-R", "-o", disc, tree], check=True, capture_output=True)
    result = neopack("burn", out, "--check", "--drive", f"stdio:{disc}")
    assert (result.status, result.warnings) == (0, ["not-the-image", "rewritable-disc"])


def test_a_disc_that_ends_before_the_image_would_is_judged_by_its_files(out, image, burn):
    def read(address, size_bytes):
        yield bytes(2048)
        raise OSError("Windows fails a read past the end of a disc")

    (drive := Loaded(image)).read = read
    result = burn(drive, out, "--check")
    assert (result.status, result.warnings, result.json["checked"][0]["sha256"]) == (0, ["not-the-image"], "")


@pytest.mark.parametrize("harm", [flip, Path.unlink])
@pytest.mark.parametrize("name", ["DET*.neo", "SHA256SUMS"])
def test_a_wrong_or_missing_file_fails_the_disc(out, tree, burn, harm, name):
    harm(file := next(tree.rglob(name)))
    result = burn(Loaded(None, tree), out, "--check")
    assert (result.status, result.errors, result.json["next"]) == (1, ["read-back"], "2026_1")
    assert file.name in result.text


def test_a_file_that_does_not_belong_is_named(out, tree, burn):
    (tree / "급여.xlsx").write_bytes(b"private")
    result = burn(Loaded(None, tree), out, "--check")
    assert (result.status, result.warnings, "급여.xlsx" in result.text) == (0, ["extra-files", "files-only"], True)


def test_the_wrong_disc_is_told_apart_from_a_bad_one(out, image, tree, burn, tmp_path):
    assert burn(Loaded(None), out, "--check").errors == ["no-disc"]
    assert burn(Tray(), out, "--check").errors == ["disc-blank"]
    second = prepare_images(out, Progress(), ["2"]).media_set.volumes[1].image_path(out)
    assert burn(Loaded(image), second, "--check").errors == ["other-disc"]
    assert burn(Loaded(image), out, "--check", "--medium", 2).errors == ["other-disc"]
    assert burn(Loaded(image), "--check").errors == ["usage"]
    assert "as a file" in burn(Loaded(None, image.parent), out, "--check").text
    note = tree / "README.txt"
    note.write_bytes(note.read_bytes().replace(b" run=1", b" run=2"))
    assert "not made from this output folder" in burn(Loaded(None, tree), out, "--check").text
    note.unlink()
    assert burn(Loaded(None, tree), out, "--check").errors == ["other-disc"]


@pytest.mark.parametrize("sectors", [PermissionError(), b"", bytes(2048)])
def test_where_the_sectors_cannot_be_read_after_a_burn_the_files_are(out, tree, burn, sectors):
    def read(address, size_bytes):
        if isinstance(sectors, OSError):
            raise sectors
        yield sectors

    tray = Tray()
    tray.read, tray.root, tray.reload = read, lambda address: None, lambda address: None
    result = burn(tray, out)
    assert (result.errors, "Keep the disc" in result.text, tray.ejected) == (["no-disc"], True, 0)
    tray.reload = lambda address: setattr(tray, "root", lambda address: tree)
    result = burn(tray, out)
    assert (result.status, result.warnings, result.json["next"]) == (0, ["files-only"], "2026_2")
    flip(next(tree.rglob("DET*.neo")))
    assert burn(tray, out, "--medium", 1).errors == ["read-back"]


def test_without_windows_burner_another_way_is_named(out, burn, monkeypatch):
    monkeypatch.setattr(isoburn, "program", lambda: None)
    assert burn(Tray(), out, "--with-windows").errors == ["no-burner"]


def test_a_disc_that_windows_burned_must_be_the_image_to_the_last_bit(out, image, burn, monkeypatch):
    tray = Tray(faulty=[1])

    def burn_by_windows(image, letter, progress):
        tray.write(letter, image, progress)
        tray.blank = None

    tray.root, tray.reload = lambda _: open_image(image), lambda _: None
    monkeypatch.setattr(isoburn, "program", lambda: out)
    monkeypatch.setattr(isoburn, "run", burn_by_windows)
    result = burn(tray, out, "--with-windows")
    assert (result.status, result.errors, result.json["next"]) == (1, ["read-back"], "2026_1")
    tray.blank = BLANK
    result = burn(tray, out, "--with-windows")
    assert (result.status, result.warnings, result.json["next"]) == (0, [], "2026_2")


@pytest.mark.parametrize("has_isoburn", [True, False])
def test_where_only_windows_may_burn_the_clerk_is_told_so(out, burn, monkeypatch, has_isoburn):
    monkeypatch.setattr(isoburn, "program", lambda: out if has_isoburn else None)
    result = burn(Loaded(None), out)
    assert (result.errors, "--with-windows" in result.text) == (["no-drive"], has_isoburn)


def test_a_used_disc_is_never_handed_to_windows_even_if_only_its_files_show_that(out, image, burn, monkeypatch):
    monkeypatch.setattr(isoburn, "program", lambda: out)
    monkeypatch.setattr(isoburn, "run", lambda *_: pytest.fail("Windows would offer to erase it"))
    assert burn(Loaded(image), out, "--with-windows").errors == ["disc-not-blank"]

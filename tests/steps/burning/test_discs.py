import hashlib
import io
import shutil
from dataclasses import replace

import pytest

from neopack_core.ledger import store
from neopack_core.ledger.model import State
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning.burn import prepare_images
from support.media import BLANK, Tray, flip, images, in_ledger, three_media
from support.office import neopack


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def burn(monkeypatch):
    """``typed`` is what the clerk answers when asked for the next disc."""

    def burn_(tray, *words, typed=""):
        monkeypatch.setattr("neopack_core.cli.commands.burn.system_burner", lambda: tray)
        monkeypatch.setattr("sys.stdin", Terminal(typed))
        return neopack("burn", *words)

    return burn_


def names(tray):
    return [name for name, _ in tray.discs]


def test_each_disc_is_asked_for_burned_and_ejected_twice_over(out, burn):
    result = burn(tray := Tray(), out, "--copies", 2, typed="\n" * 5)
    assert (result.status, result.json["next"], tray.ejected) == (0, None, 6)
    assert tray.discs == [(image.stem, image.read_bytes()) for image in images(out) for _ in range(2)]


def test_only_the_failed_disc_is_redone_from_the_same_bytes_also_after_a_restart(out, burn):
    signed = {path: path.read_bytes() for path in out.rglob("*.neo")}
    result = burn(tray := Tray(faulty=[2]), out, typed="\nq\n")
    assert (result.status, result.errors, result.json["next"], tray.ejected) == (1, ["read-back"], "2026_2", 2)
    image = images(out)[1].read_bytes()
    assert burn(tray := Tray(), out, typed="\n\n").status == 0
    assert (names(tray), tray.discs[0][1]) == (["2026_2", "2026_3"], image)
    assert {path: path.read_bytes() for path in out.rglob("*.neo")} == signed


@pytest.mark.parametrize(
    ("disc", "code"),
    [
        (None, "no-disc"),
        (replace(BLANK, is_blank=False), "disc-not-blank"),
        (replace(BLANK, free_bytes=300_000), "disc-too-small"),  # enough for the files, but not for the image
    ],
)
def test_nothing_is_written_to_an_unfit_disc(out, burn, disc, code):
    result = burn(tray := Tray(disc), out)
    assert (result.status, result.errors, tray.discs) == (2, [code], [])


def test_a_rewritable_disc_gets_a_warning(out, burn):
    assert burn(Tray(replace(BLANK, is_rewritable=True)), out).warnings == ["rewritable-disc"]


def test_a_split_folder_stands_for_its_medium(office, out, burn):
    burn(tray := Tray(), office.splits[2], typed="\n")
    burn(tray, out, "--medium", 2, typed="\n")
    assert names(tray) == ["2026_3", "2026_2"]


def test_a_damaged_image_is_never_burned_and_its_folder_makes_it_again(out, burn, tmp_path):
    prepare_images(out, Progress())
    image = images(out)[0]
    flip(image, image.read_bytes().index(b"SignedObject"))
    for path in (image, shutil.copy(image, tmp_path)):
        assert (burn(tray := Tray(), path).errors, tray.discs) == (["checksum"], [])
    assert burn(tray, out).status == 0
    assert neopack("verify", image).status == 0


def test_a_package_that_changed_after_the_run_reaches_no_image(office, out, burn):
    flip(next(office.splits[0].rglob("DET*.neo")))
    assert (burn(tray := Tray(), out).errors, tray.discs, images(out)) == (["checksum"], [], [])


def test_an_unfinished_run_is_not_burned(out, burn):
    run = out / "handover" / "run.json"
    run.write_bytes(run.read_bytes().replace(b"true", b"false"))
    assert burn(Tray(), out).errors == ["unfinished"]


def test_without_a_drive_it_points_to_the_images(out, burn):
    tray = Tray()
    tray.drives = list
    assert "--iso" in burn(tray, out).text
    prepare_images(out, Progress())
    result = burn(tray, out)
    assert (result.status, result.errors) == (2, ["no-drive"])
    assert result.text.endswith(str(out / "images"))


def test_images_and_verified_discs_reach_the_ledger_and_failed_discs_do_not(office, burn, tmp_path):
    out = three_media(office).out
    prepare_images(out, Progress())
    digests = [hashlib.sha256(image.read_bytes()).hexdigest() for image in images(out)]
    assert [medium.image_sha256 for medium in in_ledger()[1]] == digests
    burn(Tray(faulty=[2]), out, typed="\n")
    sending, media = in_ledger()
    assert (sending.state, [[copy.target for copy in m.copies] for m in media]) == (State.PACKED, [["D:"], [], []])
    burn(Tray(), images(out)[1])
    burn(Tray(), shutil.copy(images(out)[2], tmp_path / "renamed.iso"))
    sending, media = in_ledger()
    assert (sending.state, [len(medium.copies) for medium in media]) == (State.BURNED, [1, 1, 1])


def test_a_ledger_that_cannot_be_written_does_not_fail_a_sound_disc(out, burn):
    store.ledger_file().parent.mkdir(parents=True, exist_ok=True)
    store.ledger_file().write_bytes(b"damaged" * 1000)
    result = burn(Tray(), out)
    assert (result.status, result.warnings, result.json["next"]) == (0, ["not-recorded"], "2026_2")

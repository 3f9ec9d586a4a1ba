import errno
import hashlib
import os
import random
import subprocess
import sys
import time
from pathlib import Path

import pytest

from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media import image_hashes, image_writer
from neopack_core.steps.media.capacity import DISCS
from neopack_core.steps.media.image_reader import ImageEntry
from neopack_core.steps.packing import build, proving
from support.media import extracted, flip, images, three_media
from support.needs import program
from support.office import neopack, record_id


def test_7zip_extracts_each_image_to_a_tree_that_verifies(office, tmp_path):
    out = three_media(office, "--iso").out
    for number, (image, split) in enumerate(zip(images(out), office.splits, strict=True), 1):
        tree = extracted(image, tmp_path / image.stem)
        assert sorted(path.name for path in tree.iterdir()) == ["1234567", "README.txt", "SHA256SUMS"]
        held = {path.relative_to(tree): path.read_bytes() for path in tree.glob("1234567/**/*.*")}
        assert held == {path.relative_to(out): path.read_bytes() for path in split.rglob("*.*")}
        sums = subprocess.run([program("sha256sum"), "-c", "SHA256SUMS"], cwd=tree, check=True, capture_output=True)
        assert sums.stdout.count(b": OK") == len(held)
        note = (tree / "README.txt").read_text(encoding="utf-8")
        assert all(words in note for words in (f"{number} of 3", "전자기록물", "sha256sum -c"))
        assert (neopack("verify", tree).status, neopack("verify", image).status) == (0, 0)


def test_pack_tells_each_images_size_and_hash_and_makes_only_a_damaged_one_again(office):
    first, second, _ = images(three_media(office, "--iso").out)
    before = first.stat().st_mtime_ns
    flip(second)
    assert neopack("verify", office.out).errors == ["checksum"]
    told = office.pack("--capacity", "150KB", "--iso").json["images"]
    real = [(path.stat().st_size, hashlib.sha256(path.read_bytes()).hexdigest()) for path in images(office.out)]
    assert [(each["size"], each["sha256"]) for each in told] == real
    assert (first.stat().st_mtime_ns, neopack("verify", office.out).status) == (before, 0)


def test_show_and_extract_open_an_image_without_mounting_it(office, tmp_path):
    [image] = images(office.add(제목="똠방각하").packed("--iso").out)
    [folder] = neopack("show", image).json["folders"]
    [record] = folder["records"]
    assert (record["id"], record["title"], record["files"][0]["name"]) == (record_id(1), "똠방각하", "문서1.txt")
    assert neopack("extract", image, "--out", tmp_path / "back").status == 0
    [back] = (tmp_path / "back").rglob("문서1.txt")
    assert back.read_bytes() == (office.directory / "files" / "문서1.txt").read_bytes()


@pytest.mark.parametrize("kept", [0, 40_000, -4096])
def test_an_image_that_is_cut_short_fails(office, kept):
    [image] = images(office.add().packed("--iso").out)
    image.write_bytes(image.read_bytes()[:kept])
    assert neopack("verify", image).errors == neopack("show", image).errors == ["bad-image"]


def test_a_changed_byte_of_a_package_in_an_image_fails(office):
    [image] = images(office.add(제목="needle").packed("--iso").out)
    flip(image, image.read_bytes().index(b"needle"))
    assert "checksum" in neopack("verify", image).errors


@pytest.mark.parametrize("content", [b"", b"\n", b"not a list\n", None])
def test_an_empty_unreadable_or_missing_checksum_list_fails(office, tmp_path, content):
    tree = extracted(images(office.add().packed("--iso").out)[0], tmp_path / "disc")
    (tree / "SHA256SUMS").unlink()
    if content is not None:
        (tree / "SHA256SUMS").write_bytes(content)
    assert neopack("verify", tree).errors == ["checksum"]


def test_tiny_packages_in_many_folders_never_overfill_an_image(office):
    for serial in range(60):
        office.add(size=1, folder=1 + serial // 2)
    office.packed("--capacity", "cd", "--fill", "0.5", "--iso", "--no-verify")
    sizes = [image.stat().st_size for image in images(office.out)]
    assert len(sizes) > 1
    assert max(sizes) <= DISCS["cd"] * 0.005


@pytest.mark.skipif(sys.platform == "win32", reason="the file would not be sparse")
def test_a_file_that_fits_a_disc_only_before_base64_is_named_before_anything_is_written(office):
    office.add(본문=office.file("영상.txt", b"frames\n" * 20_000))
    os.truncate(office.directory / "영상.txt", 3_600_000_000)
    result = office.pack("--capacity", "dvd")
    assert (result.errors, office.out.exists()) == (["too-big"], False)
    assert "4.86 GB" in result.text


def test_a_run_of_two_media_is_refused_in_a_folder_that_holds_one_of_three(office):
    before = {path: path.stat().st_mtime_ns for path in three_media(office, "--iso").out.rglob("*.*")}
    office.rows.pop()
    office.save()
    assert office.pack("--capacity", "150KB", "--iso").errors == ["different-run"]
    assert {path: path.stat().st_mtime_ns for path in office.out.rglob("*.*")} == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows inherits access lists, not modes")
def test_images_and_papers_on_a_shared_folder_are_not_private(office):
    earlier = os.umask(0o002)
    try:
        office.add().packed("--iso")
    finally:
        os.umask(earlier)
    assert {path.stat().st_mode & 0o666 for path in office.out.rglob("*")} == {0o664}


def test_no_image_is_kept_of_packages_that_fail_their_read_back(office, monkeypatch):
    real = proving.verify_paths

    def after_the_image(paths, *arguments, **named):
        while not list(office.out.glob("images/*.iso")):
            time.sleep(0.01)
        flip(office.packages("DET")[0])
        return real(paths, *arguments, **named)

    with monkeypatch.context() as patch:
        patch.setattr(proving, "verify_paths", after_the_image)
        result = office.add().pack("--iso")
    assert (result.status, result.json["images"], list(office.out.glob("images/*"))) == (1, [], [])
    assert neopack("verify", images(office.packed("--iso").out)[0]).status == 0


@pytest.mark.parametrize("has_image", [False, True])
def test_a_changed_byte_that_no_signature_covers_still_fails_the_read_back(office, monkeypatch, has_image):
    real = build.verify_and_image

    def after_a_change(*arguments):
        package = office.packages("DET")[0]
        package.write_bytes(package.read_bytes().replace(b"NAK 31", b"NAK 32", 1))
        return real(*arguments)

    office.add()
    before = images(office.packed("--iso").out) if has_image else []
    monkeypatch.setattr(build, "verify_and_image", after_a_change)
    result = office.pack("--iso")
    assert (result.status, result.errors, list(office.out.glob("images/*"))) == (1, ["checksum"], before)
    assert (office.out / "handover" / "transfer-list.xlsx").exists() == has_image


def test_an_image_that_was_written_wrongly_is_not_kept(office, monkeypatch):
    real = image_writer.write_image

    def wrongly(stream, *arguments):
        size = real(stream, *arguments)
        flip(image := Path(stream.name), image.read_bytes().index(b"needle"))
        return size

    with monkeypatch.context() as patch:
        patch.setattr(image_writer, "write_image", wrongly)
        result = office.add(제목="needle").pack("--iso")
    assert (result.errors, list(office.out.glob("images/*"))) == (["checksum"], [])
    assert neopack("verify", images(office.packed("--iso").out)[0]).status == 0


def test_one_pass_hashes_an_image_and_its_files_wherever_they_lie(tmp_path, monkeypatch):
    mega, image = 1 << 20, tmp_path / "a.iso"
    image.write_bytes(data := random.Random(1).randbytes(11 * mega + 2048))
    runs = {
        "to the end of a chunk": [(2048, mega - 2048)],
        "empty": [(0, 0)],
        "one byte": [(mega, 1)],
        "in two runs": [(2 * mega - 5, 3 * mega), (6 * mega, 10)],
        "to the end": [(7 * mega + 1, len(data) - 7 * mega - 1)],
    }
    root = ImageEntry(image, children={name: ImageEntry(image, (name,), each) for name, each in runs.items()})
    monkeypatch.setattr(image_hashes, "open_image", lambda _: root)
    whole, digests = image_hashes.hash_image(image, ["absent", *reversed(runs)], Progress())
    held = {name: b"".join(data[start : start + size] for start, size in each) for name, each in runs.items()}
    assert whole == hashlib.sha256(data).hexdigest()
    assert digests == {name: hashlib.sha256(content).hexdigest() for name, content in held.items()}


@pytest.mark.parametrize(("number", "errors"), [(errno.EINVAL, []), (errno.EIO, ["io-error"])])
def test_a_drive_that_cannot_be_read_past_the_cache_is_told_from_one_that_fails(office, monkeypatch, number, errors):
    def partly(path):
        yield Path(path).read_bytes()[:4096]
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(image_hashes, "read_uncached", partly)
    assert office.add().pack("--iso").errors == errors
    assert [neopack("verify", office.out).status for _ in office.out.glob("images/*")] == ([] if errors else [0])

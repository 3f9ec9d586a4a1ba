import subprocess

import pytest

from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.media.capacity import parse_capacity
from neopack_core.steps.media.media_set import Cover, finished_media_set
from neopack_core.steps.media.plain_files import Bundle, Piece, plan_plain_files, write_plain_files
from neopack_core.steps.paperwork.papers import write_papers
from support.needs import program
from support.office import text_of_size

COVER = Cover("电子档案 <b>&", "西安市档案局", 2026, language="zh")


@pytest.fixture
def bundles(tmp_path):
    (tmp_path / "src").mkdir()
    for number in range(4):
        (tmp_path / "src" / str(number)).write_bytes(text_of_size(40_000, number))
    return [Bundle(f"卷{n}", [Piece(f"全宗/卷{n}/件 {n}.txt", tmp_path / "src" / str(n), 1)]) for n in range(4)]


def planned(bundles, capacity="100KB", **options):
    return plan_plain_files("catalogue", COVER, bundles, parse_capacity(capacity), **options)


def test_each_medium_and_its_image_pass_sha256sum(bundles, tmp_path):
    out = tmp_path / "out"
    write_plain_files(
        planned(bundles, reserve_bytes=100),
        out,
        Progress(),
        images=True,
        extras=lambda lot: [Piece("目录.xml", lot.name.encode())],
        paperwork=write_papers,
    )
    volumes = finished_media_set(out).volumes
    assert [(v.name, v.records, v.files) for v in volumes] == [("2026_1", 2, 3), ("2026_2", 2, 3)]
    for volume in volumes:
        tree = tmp_path / volume.name
        subprocess.run([program("7z"), "x", f"-o{tree}", volume.image_path(out)], check=True, capture_output=True)
        for root in (tree, out / volume.name):
            subprocess.run([program("sha256sum"), "-c", "SHA256SUMS"], cwd=root, check=True, capture_output=True)
            assert f"{volume.number} of 2" in (root / "README.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("path", "code"),
    [
        ("../x", "bad-name"),
        ("/x", "bad-name"),
        ("a:b", "bad-name"),
        ("x" * 128, "bad-name"),
        ("readme.TXT", "same-name"),
        ("全宗", "same-name"),
        ("全宗/卷0/件 0.TXT", "same-name"),
    ],
)
def test_a_path_that_a_medium_cannot_hold_is_a_finding(bundles, path, code):
    plain_plan = planned([*bundles, Bundle("", [Piece(path, b"x")])])
    assert (plain_plan.media, [finding.code for finding in plain_plan.findings]) == ((), [code])


def test_a_file_larger_than_the_medium_is_named(bundles):
    assert {finding.code for finding in planned(bundles, "30KB").findings} == {"too-big"}


def test_a_source_that_changes_after_the_plan_stops_the_run_which_then_resumes(bundles, tmp_path):
    out, plain_plan = tmp_path / "out", planned(bundles)
    (tmp_path / "src" / "3").write_bytes(b"other")
    with pytest.raises(Refusal, match="changed while"):
        write_plain_files(plain_plan, out, Progress())
    with pytest.raises(Refusal, match="not finished"):
        finished_media_set(out)
    first = next(out.rglob("件 0.txt"))
    before = first.stat().st_ino
    write_plain_files(planned(bundles), out, Progress())
    assert first.stat().st_ino == before
    assert [path.read_bytes() for path in out.rglob("件 3.txt")] == [b"other"]


def test_a_folder_that_holds_other_files_is_refused(bundles, tmp_path):
    write_plain_files(planned(bundles), tmp_path / "out", Progress())
    with pytest.raises(Refusal, match="different"):
        write_plain_files(planned(bundles[:3]), tmp_path / "out", Progress())

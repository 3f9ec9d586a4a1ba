import shutil

import pytest

from neopack_core.formats.neo.verify import Criteria
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.medium import verify_paths
from support.media import flip, three_media
from support.office import neopack


@pytest.fixture
def out(office):
    return office.add().add().add(folder=2).packed("--capacity", "50KB").out


def one(out, pattern):
    return sorted(out.rglob(pattern))[0]


def edit(out, pattern, old, new):
    data = one(out, pattern).read_bytes()
    assert old in data
    one(out, pattern).write_bytes(data.replace(old, new, 1))


def drop_record_everywhere(out):
    one(out, "DET*").unlink()
    lines = one(out, "*TRANSLIST*.txt").read_bytes().splitlines(keepends=True)
    one(out, "*TRANSLIST*.txt").write_bytes(lines[0] + lines[2])
    edit(out, "*.inf", b"\x001\x002\x00", b"\x001\x001\x00")


FAULTS = {
    "a field too few": ("A101", lambda out: edit(out, "*TRANSLIST*.txt", b"\x00", b"")),
    "a short round": ("A201", lambda out: edit(out, "*TRANSLIST*.txt", b"202600", b"2026")),
    "a date that is none": (
        "A202",
        lambda out: edit(out, "*.inf", "김기록\0".encode() + b"20", "김기록\0".encode() + b"x0"),
    ),
    "an unknown kind": ("A203", lambda out: edit(out, "*TRANSLIST*.txt", b"\x001\x00", b"\x007\x00")),
    "a wrong count": ("A301", lambda out: edit(out, "*.inf", b"\x001\x002\x00", b"\x001\x003\x00")),
    "no END file": ("A301", lambda out: one(out, "*.inf").unlink()),
    "a record gone without trace": ("A302", drop_record_everywhere),
    "an unlisted package": ("A303", lambda out: shutil.copy(one(out, "DET*"), one(out, "neo") / "DETX.neo")),
    "another identifier": ("A303", lambda out: edit(out, "*TRANSLIST*.txt", b"2015-000002\0", b"2015-000009\0")),
    "no list": ("A303", lambda out: one(out, "*TRANSLIST*.txt").unlink()),
    "a package missing": ("A304", lambda out: one(out, "DET*").unlink()),
    "a package twice": ("B101", lambda out: shutil.copy(one(out, "DET*"), one(out, "neo") / "DETX.neo")),
    "a renamed folder": ("C004", lambda out: (d := one(out, "02-*")).rename(d.with_name(d.name[:-1] + "9"))),
    "a renamed year": ("layout", lambda out: (d := one(out, "2026")).rename(d.with_name("2025"))),
    "a medium missing": ("medium-missing", lambda out: shutil.rmtree(one(out, "2026_2"))),
    "a folder missing": ("checksum", lambda out: shutil.rmtree(one(out, "02-*"))),
    "an edited sender": ("checksum", lambda out: edit(out, "*.inf", "김".encode(), "이".encode())),
    "an empty checksum list": ("checksum", lambda out: one(out, "SHA256SUMS").write_bytes(b"")),
    "a partial file": ("unfinished", lambda out: (one(out, "neo") / "DET9.neo.neopack-part").touch()),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_of_a_medium_has_its_code(out, fault):
    code, spoil = FAULTS[fault]
    spoil(out)
    result = neopack("verify", out)
    assert result.status == 1
    assert code in result.errors


def test_sound_output_passes_from_every_level(out):
    package = one(out, "DET*")
    for path in (package, *package.parents[: len(package.relative_to(out).parts)]):
        result = neopack("verify", path)
        assert (result.status, result.errors) == (0, []), path
        assert not any(code[0].isupper() for code in result.warnings), path


def test_a_stray_file_is_a_warning(out):
    (one(out, "neo") / "Thumbs.db").touch()
    result = neopack("verify", out)
    assert result.status == 0
    assert "stray-file" in result.warnings


def test_nothing_checked_is_never_a_pass(tmp_path):
    assert neopack("verify", tmp_path).errors == ["no-packages"]
    assert neopack("verify", tmp_path / "absent").status == 2


def test_a_fault_fails_only_the_medium_that_holds_it(office):
    three_media(office)
    flip(next(office.splits[1].rglob("DET*.neo")))
    media = verify_paths([office.out], Criteria(), Progress()).media.media
    assert [(each.name, each.passed) for each in media] == [("2026_1", True), ("2026_2", False), ("2026_3", True)]


def test_a_finished_medium_is_held_to_the_code_lists(office):
    office.add().packed()
    assert {f["subject"] for f in neopack("verify", office.out).findings("warning")} >= {"A204", "A205"}
    office.file("departments.csv", "기관코드\n7654321\n".encode())
    office.file("tasks.csv", "단위과제ID\nZZ000001\n".encode())
    office.configure('[codes]\ndepartments = "departments.csv"\ntasks = "tasks.csv"')
    assert neopack("verify", office.out, "--settings", office.settings).errors == ["A204", "A205"]

from support.office import neopack


def test_files_of_one_name_never_merge(office, tmp_path):
    names = ["보고서", "보고서2", "가/붙임.txt", "나/붙임.txt"]
    office.add(본문="|".join(office.file(name, name.encode()) for name in names)).packed()
    result = neopack("extract", office.packages("DET")[0], "--out", tmp_path / "back")
    assert result.warnings == ["renamed"]
    assert {path.name: path.read_text("utf-8") for path in (tmp_path / "back").iterdir()} == {
        "보고서": "보고서",
        "보고서2": "보고서2",
        "붙임.txt": "가/붙임.txt",
        "붙임 (2).txt": "나/붙임.txt",
    }


def test_a_forged_name_stays_inside_and_the_forgery_is_reported(office, tmp_path):
    [package] = office.add().packed().packages("DET")
    package.write_bytes(package.read_bytes().replace("문서1.txt".encode(), b"../../x.txt"))
    result = neopack("extract", package, "--out", tmp_path / "a" / "back")
    assert result.errors == ["signature"]
    assert [path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*x.txt")] == ["a/back/.._.._x.txt"]


def test_a_damaged_file_is_not_written_and_the_others_are(office, tmp_path):
    first, _ = office.add().add().packed().packages("DET")
    whole = first.read_bytes()
    first.write_bytes(whole[: whole.index(b"</ComponentData>") - 20])
    result = neopack("extract", office.out, "--out", tmp_path / "back")
    assert result.status == 1
    assert [path.name for path in (tmp_path / "back").rglob("*.txt")] == ["문서2.txt"]

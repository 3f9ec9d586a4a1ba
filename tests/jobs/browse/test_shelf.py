import random
from pathlib import Path

import pytest

from neopack_core.jobs.browse.details import details_of, xml_of
from neopack_core.jobs.browse.documents import save_document
from neopack_core.jobs.browse.salvage import read_what_is_there
from neopack_core.jobs.browse.saving import save_all
from neopack_core.jobs.browse.shelf import Kind, open_shelf, shelf_of
from neopack_core.model.settings import load_settings
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.progress import Progress
from support.documents import preserved
from support.needs import sample
from support.office import FOLDER_ID, neopack, record_id, text_of_size


def records(shelf):
    return [item for item in shelf.walk(shelf.roots, Progress()) if item.kind is Kind.RECORD]


def flat(fields):
    return [pair for field in fields for pair in ((field.label, field.value), *flat(field.children))]


def test_a_medium_is_listed_and_searched_without_opening_any_record(office, monkeypatch):
    office.add(제목="하천 정비 계획").add(제목="Budget Plan").add(folder=2, 철제목="하천 관리").packed()
    opened, real = [], Path.open
    monkeypatch.setattr(Path, "open", lambda path, *a, **k: (opened.append(path.name[:3]), real(path, *a, **k))[1])
    shelf = open_shelf(office.out, Progress())
    assert "DOC" not in opened
    assert [item.title for item in records(shelf)] == ["하천 정비 계획", "Budget Plan", "문서 3"]
    for query, found in {
        "하천": [record_id(1), FOLDER_ID[:-1] + "2"],
        "계획 하천정비": [record_id(1)],
        "bUDGET": [record_id(2)],
        "2015-000003": [record_id(3)],
        "총무과-3": [record_id(3)],
    }.items():
        hits = shelf.search(query, Progress())
        assert [hit.id if hit.kind is Kind.RECORD else shelf.read(hit, Progress()).id for hit in hits] == found
    assert "DET" not in opened
    assert shelf.search("없는말", Progress()) == []


def test_a_person_is_found_before_and_after_packing(office):
    office.add(기안자="최담당").add(결재자="박과장").add()
    for shelf in (shelf_of(preserved(office, convert=False).folders), open_shelf(office.packed().out, Progress())):
        for name, serial in (("최담당", 1), ("박과장", 2)):
            assert [hit.id for hit in shelf.search(name, Progress())] == [record_id(serial)]


def test_records_on_a_later_medium_of_their_folder_are_found_by_title(office):
    office.add(60_000).add(60_000, 제목="둘째").packed("--capacity", "150KB")
    assert [hit.id for hit in open_shelf(office.splits[-1], Progress()).search("둘째", Progress())] == [record_id(2)]


def test_a_missing_and_an_unlisted_package_are_both_shown_and_named(office):
    first, _ = office.add().add().packed().packages("DET")
    first.rename(first.with_name("DETother.neo"))
    shown = records(open_shelf(office.out, Progress()))
    assert [[finding.code for finding in item.findings] for item in shown] == [["file-missing"], [], ["not-listed"]]


def test_metadata_before_packing_is_what_the_package_gets(office):
    settings = load_settings(office.add(제목="<b>&").settings)
    before, after = shelf_of(preserved(office, convert=False).folders), open_shelf(office.packed().out, Progress())
    planned, packed = (details_of(shelf, records(shelf)[0], settings, Progress()) for shelf in (before, after))
    timeless = [[pair for pair in flat(d.fields) if not pair[0].endswith("보존처리일시")] for d in (planned, packed)]
    assert timeless[0] == timeless[1]
    assert ("제목", "<b>&") in timeless[0]
    assert "&lt;b&gt;&amp;" in xml_of(packed.package)
    assert "content left out" in xml_of(packed.package)


def test_a_package_cut_anywhere_says_so_and_gives_only_whole_files(office, tmp_path):
    second = office.file("둘.txt", text_of_size(3000, 9))
    whole = office.add(3000, 붙임=second).packed().packages("DET")[0].read_bytes()
    cut, got = tmp_path / "cut.neo", set()
    for number, length in enumerate(random.Random(4).sample(range(len(whole) - 2), 60)):
        cut.write_bytes(whole[:length] + bytes(number % 2 * 500))
        result = neopack("extract", cut, "--out", tmp_path / str(number))
        assert result.status == 1
        saved = [Path(name).read_bytes() for name in result.json["files"]]
        assert saved == [text_of_size(3000, 1), text_of_size(3000, 9)][: len(saved)]
        got.add(len(saved))
    assert got == {0, 1, 2}
    cut.write_bytes(whole[: whole.index(b"<ComponentData") + 200])
    package, findings = read_what_is_there(cut, Progress())
    assert (package.title, [finding.code for finding in findings]) == ("문서 1", ["damaged", "partly-read"])


def test_saving_all_gives_the_same_files_before_and_after_packing(office, tmp_path):
    office.add(붙임=f"{office.file('가/붙임.txt', b'one')}|{office.file('나/붙임.txt', b'two')}").add().packed()
    trees = []
    for shelf in (shelf_of(preserved(office, convert=False).folders), open_shelf(office.out, Progress())):
        out = tmp_path / str(len(trees))
        saved = save_all(shelf, shelf.roots, out, Progress()).files
        trees.append({path.relative_to(out): path.read_bytes() for path in saved})
    assert trees[0] == trees[1]
    assert trees[0][Path(FOLDER_ID, record_id(1), "붙임 (2).txt")] == b"two"


def test_a_file_is_never_saved_over_its_own_package(office):
    (package,) = office.add().packed().packages("DET")
    shelf, before = open_shelf(package, Progress()), package.read_bytes()
    with pytest.raises(Refusal):
        save_document(shelf.pairs(shelf.roots[0], Progress())[0].original, package, Progress())
    assert package.read_bytes() == before


def test_show_lists_the_tables_of_a_siard_file():
    tables = neopack("show", sample("siard/siard_kr-korean-2.1.siard")).json["tables"]
    assert sorted(tables, key=str) == [
        {"schema": "public", "name": "문서", "rows": 3},
        {"schema": "public", "name": "부서", "rows": 2},
    ]

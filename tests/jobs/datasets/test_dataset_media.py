import base64
import hashlib
import io
import subprocess
import zipfile
from dataclasses import dataclass
from pathlib import Path

import pytest

from neopack_core.jobs.datasets.management import store
from support import archivist
from support.management import TWO_FUNCTIONS, write_like_the_annex
from support.needs import program, sample
from support.office import neopack, text_of_size

RECORD = ("처리과코드=1234568", "단위과제ID=AA000120", "철일련번호=1", "등록번호=7", "공개구분=비공개", "비공개사유=6")
SCANS = {"2020/신청서.txt": text_of_size(300_000, 1), "2021/신청서.txt": text_of_size(300_000, 2)}


@dataclass
class Dataset:
    siard: Path
    form: Path

    def pack(self, office, *options, record=RECORD):
        given = [word for each in record for word in ("--set", each)]
        places = ("--form", self.form, "--settings", office.settings, "--out", office.out)
        return neopack("dataset", "pack", self.siard, *places, "--year", 2026, *given, *options)

    def media(self, office, *options):
        places = ("--form", self.form, "--settings", office.settings, "--out", office.out)
        return neopack("dataset", "media", self.siard, *places, *options)


@pytest.fixture
def dataset(office, sqlite, export, out):
    for name, content in SCANS.items():
        office.file(f"upload/{name}", content)
    source = sqlite("CREATE TABLE t (id int PRIMARY KEY, path text)", *enumerate(SCANS))
    assert export(source, "--attachments", "t.path", office.directory / "upload").status == 0
    form = office.directory / "기준표.toml"
    store.save_table(store.load_table(write_like_the_annex(TWO_FUNCTIONS, form.with_suffix(".xlsx")))[0], form)
    office.file("ERD.txt", b"t(id, path)")
    attached = form.read_text(encoding="utf-8").replace('"ERD, 기능 설명서"', '{text = "ERD", files = ["ERD.txt"]}')
    form.write_text(attached, encoding="utf-8")
    return Dataset(out, form)


def components(package):
    return {
        each.findtext(".//ComponentTitle"): base64.b64decode(each.findtext(".//ComponentData"))
        for each in archivist.parse(package).iter("Component")
    }


def test_a_dataset_becomes_one_signed_record_with_images_and_paperwork(dataset, office):
    result = dataset.pack(office, "--iso", "--no-pdfa")
    assert (result.status, result.warnings) == (0, ["assumed", "disclosure-unreviewed", "proposed"]), result.text
    archivist.receive(office.out)
    [package] = office.packages("DET")
    root = archivist.parse(package)
    assert archivist.openssl_accepts(root.find(".//SignatureBlock"), archivist.signed_bytes(package))
    assert {"데이터세트", "30년", "비공개"} <= {element.text for element in root.iter()}
    held = components(package)
    assert list(held) == [
        *("자료.siard", "관리기준표.pdf", "관리기준표.xlsx", "ERD.txt", "자료_attachments.zip", "자료_attachments.csv")
    ]
    assert held["자료.siard"] == dataset.siard.read_bytes()
    with zipfile.ZipFile(io.BytesIO(held["자료_attachments.zip"])) as attachments:
        assert {name: attachments.read(name) for name in attachments.namelist()} == SCANS
    assert len(list(office.out.glob("images/*.iso"))) == 1
    assert list(office.out.glob("handover/**/*.pdf"))
    assert neopack("verify", office.out).status == 0


def test_the_years_are_the_datas_and_what_nobody_stated_is_named(dataset, office):
    result = dataset.pack(office, "--no-pdfa")
    unstated = [(f["code"], f["field"]) for f in result.json["findings"] if f["code"] in ("assumed", "proposed")]
    assert sorted(unstated) == [("assumed", "단위과제명"), ("assumed", "접근범위"), ("proposed", "생산일시")]
    (folder,) = neopack("show", office.out).json["folders"]
    assert (folder["id"], folder["records"][0]["id"]) == ("05-1234568-AA000120-2020-000001", "05-1234568-2020-000007")
    signed = office.packages("DET")[0].read_text(encoding="utf-8")
    assert ("행정정보시스템" in signed, "추정한 값: 생산일시" in signed) == (True, True)
    office.out = office.out.with_name("다시")
    stated = (*RECORD, "단위과제명=민원 처리", "접근범위=목록열람", "생산일시=2020-12-31")
    assert dataset.pack(office, "--no-pdfa", record=stated).warnings == ["disclosure-unreviewed"]
    assert "추정한 값" not in office.packages("DET")[0].read_text(encoding="utf-8")


def test_the_same_command_again_keeps_the_signed_bytes(dataset, office):
    assert dataset.pack(office, "--no-pdfa").status == 0
    before = [path.read_bytes() for path in office.packages()]
    assert dataset.pack(office, "--no-pdfa").status == 0
    assert [path.read_bytes() for path in office.packages()] == before


def test_what_the_record_lacks_is_named_and_free_text_is_not_guessed(dataset, office):
    result = dataset.pack(office, record=RECORD[:3])
    assert (result.errors, "등록번호, 공개구분" in result.text) == (["record-incomplete"], True)
    assert dataset.pack(office, record=(*RECORD, "붙임=a.txt")).errors == ["usage"]
    assert not office.out.exists()


def test_plain_files_are_split_over_media_and_each_passes(dataset, office):
    result = dataset.media(office, "--capacity", "500KB")
    assert (result.status, len(result.json["media"])) == (0, 2), result.text
    held = {}
    for medium in (Path(each["path"]) for each in result.json["media"]):
        assert archivist.size_of(medium) <= 500_000
        for line in (medium / "SHA256SUMS").read_text(encoding="utf-8").splitlines():
            held[line[66:]] = (medium / line[66:]).read_bytes()
            assert hashlib.sha256(held[line[66:]]).hexdigest() == line[:64]
        assert neopack("verify", medium).status == 0
    assert held["자료.siard"] == dataset.siard.read_bytes()
    assert {name: held[f"자료_attachments/{name}"] for name in SCANS} == SCANS
    assert neopack("verify", office.out).status == 0


def test_an_image_of_plain_files_holds_a_table_that_opens_with_its_attachments(dataset, office, tmp_path):
    assert dataset.media(office, "--iso").status == 0
    [image] = office.out.glob("images/*.iso")
    subprocess.run([program("7z"), "x", f"-o{tmp_path / 'disc'}", image], check=True, capture_output=True)
    table, _ = store.load_table(tmp_path / "disc/관리기준표/관리기준표.xlsx")
    assert table.files == [tmp_path / "disc/관리기준표/ERD.txt"]
    assert table.files[0].read_bytes() == b"t(id, path)"
    assert neopack("verify", image).status == 0


def _change_an_attachment(dataset):
    (dataset.siard.parent / "자료_attachments/2020/신청서.txt").write_bytes(b"other")


def _empty_an_item(dataset):
    dataset.form.write_text(dataset.form.read_text(encoding="utf-8").replace("정보통신과", ""), encoding="utf-8")


def _take_a_faulty_archive(dataset):
    dataset.siard.write_bytes(sample("siard/sample-2.1.siard").read_bytes())


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (_change_an_attachment, "attachment-changed"),
        (_empty_an_item, "required-item"),
        (_take_a_faulty_archive, "T_6.0-1"),
    ],
)
def test_a_fault_in_any_part_stops_both_ways(dataset, office, spoil, code):
    spoil(dataset)
    for result in (dataset.pack(office), dataset.media(office)):
        assert (result.status, result.errors, office.out.exists()) == (1, [code], False)


def test_prepared_files_that_were_lost_or_changed_are_made_again(dataset, office):
    assert dataset.pack(office, "--no-pdfa").status == 0
    work = dataset.siard.parent / "자료_transfer"
    next(work.rglob("*.zip")).unlink()
    next(work.rglob("ERD.txt")).write_bytes(b"changed")
    office.out = office.out.with_name("다시")
    assert dataset.pack(office, "--no-pdfa").status == 0
    held = components(office.packages("DET")[0])
    assert (held["ERD.txt"], "자료_attachments.zip" in held) == (b"t(id, path)", True)


def test_an_attachment_that_was_missing_at_the_export_is_told_again(office, sqlite, export, out):
    source = sqlite("CREATE TABLE t (path text)", ("없음.txt",))
    assert export(source, "--attachments", "t.path", office.directory).errors == ["attachment-missing"]
    result = Dataset(out, write_like_the_annex(TWO_FUNCTIONS, office.directory / "기준표.xlsx")).media(office)
    assert (result.status, result.warnings) == (0, ["attachment-missing"])

import shutil

import pytest

from neopack_core.plumbing import clock
from neopack_core.steps.recording.runs import record_burned
from support.office import FOLDER_ID, neopack, record_id
from support.replies import Archive, folder_fields, folder_id, list_name, states, stop_clock


@pytest.fixture(autouse=True)
def pass_days(monkeypatch, key_directory):
    """From today, when the keys are valid."""
    return stop_clock(monkeypatch, clock.now())


def request(office, *options):
    words = ("--settings", office.settings, "--out", office.directory.parent / "요청", "--year", 2026, *options)
    result = neopack("report", "request", office.register, *words)
    assert result.status == 0, result.text


def resend(office, *options):
    office.out = office.out.with_name(office.out.name + "+")
    return list_name(office.packed(*options).out)


def history():
    return neopack("history").json


@pytest.fixture
def sent(office):
    """The name of the list of a transfer with records 1 and 2 in folder 1, and 3 in folder 2."""
    return list_name(office.add().add().add(folder=2).packed().out)


def test_a_review_approves_and_defers(office, archive):
    request(office.add().add(folder=2).add(folder=3), "--defer", f"{folder_id(3)}=소송")
    rows = [f"{folder_fields(1, '001')}|1|1||2026", f"{folder_fields(2)}|1|4|서고 부족|2028"]
    rows.append(f"{folder_fields(3)}|4|1|사유 불충분|2026")
    archive.send("REQRESULT", rows, "{file}|3|국가기록원|기록연구사|박검토|{stamp}")
    result = archive.read()
    assert (result.status, result.warnings) == (0, ["deferred", "not-deferred"])
    assert [(e["state"], e["year"]) for e in history()["entries"]] == [
        *[("approved", 2026)] * 2,
        *[("deferred", 2028)] * 2,
        *[("approved", 2026)] * 2,
    ]
    assert [(f["code"], f["subject"]) for f in office.check().findings("warning") if "서고 부족" in f["message"]] == [
        ("deferred", folder_id(2))
    ]
    assert len(office.packed("--approved").packages("DOC")) == 2


def test_each_error_is_a_finding_on_its_record_until_it_is_resent(office, archive, sent, pass_days):
    record_burned(office.out, "2026_1", "E:")
    assert set(states().values()) == {"burned"}
    archive.receipt(sent, 2, 3)
    archive.errors(sent, (record_id(2), "D001"), (record_id(2), "C099"))
    result = archive.read()
    assert result.status == 1
    assert [(f["code"], f["subject"]) for f in result.findings("error")] == [
        (c, record_id(2)) for c in ("D001", "C099")
    ]
    assert "문서 2" in result.text and "내용 확인 불가" in result.text
    assert list(states().values()) == ["in-error", "received", "in-error", "received", "received"]
    assert [e["errors"] for e in history()["entries"] if e["id"] == record_id(2)] == [["D001", "C099"]]
    assert [(r["kind"], r["folders"]) for r in history()["resend"]] == [("TRANSLIST", [FOLDER_ID])]
    pass_days()
    resend(office, "--only", FOLDER_ID)
    assert (history()["resend"], archive.read().status) == ([], 0)
    archive.verdict(accepted=[1, 2])
    assert archive.read().status == 0
    assert neopack("history", "--open").json["entries"] == []
    assert "already-accepted" in office.check().warnings


def test_an_error_in_the_list_concerns_every_folder(archive, sent):
    archive.errors(sent, ("", "A301"))
    assert [(f["code"], f["subject"]) for f in archive.read().findings("error")] == [("A301", sent)]
    assert history()["resend"][0]["folders"] == [folder_id(1), folder_id(2)]


def test_a_part_is_found_under_both_of_its_spellings(office, archive):
    sent = list_name(office.add().add(등록번호="1", 분리등록번호="01").packed().out)
    archive.errors(sent, (f"{record_id(1)}(01)", "D002"), (f"{record_id(1)}-01", "D003"), (f"{FOLDER_ID}(001)", "C004"))
    subjects = [finding["subject"] for finding in archive.read().findings("error")]
    assert subjects == [f"{record_id(1)}-01", f"{record_id(1)}-01", FOLDER_ID]
    assert len(neopack("history", f"{record_id(1)}(01)").json["entries"]) == 1


def test_a_returned_folder_starts_again_from_a_request(office, archive, sent, pass_days):
    archive.verdict(accepted=[1], returned=[2])
    assert archive.read().errors == ["returned"]
    assert [(r["kind"], r["folders"]) for r in history()["resend"]] == [("TRANSREQ", [folder_id(2)])]
    assert "returned" in office.check().warnings
    pass_days()
    request(office, "--only", folder_id(2))
    assert (states()[record_id(3)], states()[record_id(1)], history()["resend"]) == ("requested", "accepted", [])


def test_a_record_can_be_returned_from_an_accepted_folder(archive, sent):
    archive.verdict(accepted=[1, 2], more=[f"1|{record_id(2)}|202600|2|판독 불가"])
    archive.read()
    assert [name for name, state in states().items() if state != "accepted"] == [record_id(2)]


def test_a_verdict_read_late_does_not_judge_what_was_sent_after_it(office, archive, sent, pass_days):
    archive.verdict(accepted=[1], returned=[2])
    pass_days()
    resend(office, "--only", folder_id(2))
    assert archive.read().status == 0
    assert (states()[folder_id(1)], states()[folder_id(2)]) == ("accepted", "packed")


def test_a_review_read_late_does_not_answer_a_later_request(office, archive, pass_days):
    request(office.add())
    archive.review(deferred=[1])
    pass_days()
    request(office)
    archive.read()
    assert states()[FOLDER_ID] == "requested"


def test_the_order_of_reading_does_not_matter(archive, sent):
    files = [archive.receipt(sent, 2, 3), archive.errors(sent, (record_id(1), "D001")), archive.verdict([1, 2])]
    assert [neopack("replies", file).status for file, _ in reversed(files)] == [0, 0, 0]
    assert set(states().values()) == {"accepted"}


def test_a_receipt_for_one_of_two_media_receives_only_that_one(office, archive):
    office.add(60_000).add(20_000, folder=2).add(20_000, folder=2).packed("--capacity", "140KB")
    assert len(office.splits) == 2
    archive.receipt(list_name(office.out), 1, 2)
    assert archive.read().warnings == ["partial-receipt"]
    assert (states()[folder_id(1)], states()[folder_id(2)]) == ("packed", "received")
    archive.receipt(list_name(office.out), 1, 1)
    archive.read()
    assert set(states().values()) == {"received"}


def test_a_reply_in_any_encoding_and_line_end_is_the_same_reply(sent, tmp_path):
    fates, ledgers = [], []
    for encoding in ("cp949", "utf-8", "utf-8-sig", "utf-16"):
        for ending in ("\n", "\r\n", "\r", "\0\n", "\0\r\n", "\r\n\r\n"):
            archive = Archive(tmp_path / str(len(fates)), encoding=encoding, ending=ending)
            archive.errors(sent, (record_id(1), "D001"), (folder_id(2), "A302"))
            result = archive.read()
            assert result.errors == ["A302", "D001"]
            assert "내용 확인 불가" in result.text
            fates += [reply["fate"] for reply in result.json["replies"]]
            ledgers.append(history())
    assert fates == ["applied"] + ["known"] * 23
    assert all(ledger == ledgers[0] for ledger in ledgers)


@pytest.mark.parametrize(
    ("reply", "name", "end_name"),
    [
        ("review", "REQRESULT_202600_{}.TXT", "REQRESULT_202600_END_{}.inf"),
        ("review", "REQ_RESULT_{}.TXT", "REQRESULT_202600_END_{}.INF"),
        ("errors", "TRANSERR_202600_{}.txt", "LISTERR_202600_END_{}.inf"),
        ("errors", "LISTERR_202600_{}.TXT", "listerr_202600_end_{}.inf"),
        ("verdict", "TRANSRESULT_2026000_{}.txt", "TRANSRESULT_202600_END_{}.txt"),
        ("verdict", "TRANS_RESULT_{}.txt", "TRANS_RESULT_END_{}.inf"),
    ],
)
def test_every_spelling_of_a_name_in_the_standard_is_read(office, archive, reply, name, end_name):
    if reply == "review":
        request(office.add())
        files, state = archive.review([1]), "approved"
    elif reply == "errors":
        files, state = archive.errors(list_name(office.add().packed().out), (record_id(1), "D001")), "in-error"
    else:
        office.add().packed()
        files, state = archive.verdict([1]), "accepted"
    for file, spelling in zip(files, (name, end_name), strict=True):
        file.rename(archive.disc / f"1234567_{spelling.format(file.stem[-14:])}")
    archive.read()
    assert set(states().values()) == {state}


def edit(file, old, new):
    content = file.read_bytes()
    assert old in content
    file.write_bytes(content.replace(old, new))


def test_a_faulty_reply_is_reported_and_none_of_it_applied(archive, sent):
    before = history()

    def refused(code):
        result = archive.read()
        assert (result.status, result.errors) == (1, [code]), result.text
        assert [reply["fate"] for reply in result.json["replies"]] == ["refused"]
        assert history() == before
        shutil.rmtree(archive.disc)

    archive.verdict([1, 2])[1].unlink()
    refused("A301")
    archive.verdict([1, 2])[0].unlink()
    refused("A301")
    archive.verdict([1, 2])[1].write_bytes(b"")
    refused("A101")
    edit(archive.verdict([1, 2])[1], b"\x002\x000\0", b"\x003\x000\0")
    refused("A301")
    edit(archive.verdict([1, 2])[0], b"000002\x00202600\x001", b"000002\x00202600\x009")
    refused("A203")
    edit(archive.verdict([1, 2])[0], b"000002\x00202600", b"000002")
    refused("A101")
    edit(archive.verdict([1, 2])[0], "이상".encode(), b"\xff\xff")
    refused("A101")
    archive.verdict([1, 9])
    refused("unknown-id")
    archive.verdict([1], [1])
    refused("B101")
    archive.receipt(sent, 2, 4)
    refused("A301")
    edit(archive.errors(sent, (record_id(1), "D001"))[1], b"\x000\x001\n", b"\x000\x005\n")
    refused("A301")
    archive.errors(sent, (record_id(1), "D001"), (record_id(9), "D001"))
    refused("unknown-id")
    archive.errors("1234567_TRANSLIST_202600_20200101000000.txt", (record_id(1), "D001"))
    refused("unknown-transfer")
    archive.review([1])
    refused("unknown-transfer")
    Archive(archive.disc, "202501").verdict([1])
    refused("unknown-transfer")


def test_a_reply_that_was_incomplete_is_applied_once_it_is_whole(archive, sent, tmp_path):
    archive.receipt(sent, 2, 3)
    _, end = archive.verdict([1, 2])
    end.rename(tmp_path / "aside")
    assert [reply["fate"] for reply in archive.read().json["replies"]] == ["applied", "refused"]
    (tmp_path / "aside").rename(end)
    assert [reply["fate"] for reply in archive.read().json["replies"]] == ["known", "applied"]


def test_a_folder_without_replies_and_a_renamed_reply_are_named(archive, tmp_path):
    assert neopack("replies", tmp_path / "absent").status == 2
    for file in archive.verdict([1]):
        file.rename(file.with_stem(f"{file.stem} (1)"))
    result = archive.read()
    assert (result.errors, result.warnings) == (["no-replies"], ["misnamed"])


def test_replies_are_read_from_a_disc_image(archive, sent, tmp_path):
    pycdlib = pytest.importorskip("pycdlib")
    image = pycdlib.PyCdlib()
    image.new(udf="2.60")
    for number, file in enumerate(archive.verdict([1, 2])):
        image.add_file(str(file), f"/{number}.;1", udf_path=f"/{file.name}")
    image.write(str(tmp_path / "회신.iso"))
    image.close()
    assert neopack("replies", tmp_path / "회신.iso").status == 0
    assert set(states().values()) == {"accepted"}

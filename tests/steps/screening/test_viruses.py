"""The "virus" is a harmless sentence, for which ClamAV is given a signature of our own."""

import io
import json
import os
import sys
import zipfile
from datetime import datetime

import pytest

from neopack_core.plumbing.progress import Progress
from neopack_core.steps.screening import scanners
from neopack_core.steps.screening.scanners import ClamAV, Defender, State
from support.needs import program
from support.office import record_id
from support.papers import text_of

MARK = b"neopack's harmless stand-in for a virus"


@pytest.fixture
def definitions(tmp_path):
    program("clamscan")
    (folder := tmp_path / "정의").mkdir()
    (folder / "own.ndb").write_text(f"Neopack.Test:0:*:{MARK.hex()}\n", encoding="ascii")
    os.utime(folder / "own.ndb", (moment := datetime(2026, 3, 2, 12).timestamp(), moment))
    return folder


def use_clamav(office, definitions):
    office.configure(f'[scanner]\nuse = "clamav"\ndefinitions = {json.dumps(definitions.as_posix())}')


def use_command(office, code, *options):
    office.configure(f'[scanner]\nname = "가람백신"\ncommand = {json.dumps([sys.executable, "-c", code, *options])}')


def test_an_infected_file_is_an_error_and_stays_as_it_is(office, definitions):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("inner.txt", MARK)
    office.add().add(본문=office.file("-감염 문서.txt", MARK)).add(붙임=office.file("묶음.zip", stream.getvalue()))
    use_clamav(office, definitions)
    result = office.pack()
    assert (result.status, office.out.exists()) == (1, False)
    assert [(f["code"], f["subject"]) for f in result.findings("error")] == [("virus", record_id(n)) for n in (2, 3)]
    assert "Neopack.Test" in result.text
    assert (office.directory / "-감염 문서.txt").read_bytes() == MARK
    assert office.check().errors == ["virus"]
    assert office.pack("--skip-invalid").json["packed"] == 1
    assert "scanned4file(s).2infected,andnotpacked" in text_of(office.out, "certificate.pdf")


def test_the_papers_state_the_product_its_definitions_and_the_result(office, definitions):
    use_clamav(office.add().add(), definitions)
    assert office.pack().json["virus_scan"]["result"] == "clean"
    for name in ("certificate.pdf", "report.pdf"):
        assert "ViruscheckClamAV" in (text := text_of(office.out, name))
        assert "(definitions:2026-03-02)scanned2file(s)andfoundnovirus" in text


def test_a_clamav_without_definitions_is_no_pass_and_stops_only_those_who_asked_for_it(
    office, definitions, monkeypatch
):
    (definitions / "own.ndb").unlink()
    monkeypatch.setattr(scanners, "installed_scanner", lambda: ClamAV(program("clamscan"), definitions))
    result = office.add().pack()
    assert (result.status, result.json["virus_scan"]["result"]) == (0, "no_definitions")
    assert "Noviruscheckwasmade" in text_of(office.out, "certificate.pdf")
    use_clamav(office, definitions)
    assert office.pack("--skip-invalid").errors == ["virus-scan"]


def test_a_found_scanner_that_fails_warns_and_is_no_pass(office, definitions, monkeypatch):
    (definitions / "own.ndb").write_text("no signature\n", encoding="ascii")
    monkeypatch.setattr(scanners, "installed_scanner", lambda: ClamAV(program("clamscan"), definitions))
    result = office.add().pack()
    assert (result.status, "virus-scan" in result.warnings, result.json["virus_scan"]["result"]) == (0, True, "failed")


def test_what_clamav_did_not_read_is_not_clean(definitions, tmp_path):
    nested = MARK
    for _ in range(25):
        with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("inner.zip", nested + bytes(200))
        nested = stream.getvalue()
    (deep := tmp_path / "deep.zip").write_bytes(nested)
    answers = dict(ClamAV(program("clamscan"), definitions).scan([deep, tmp_path / "gone.txt"], Progress()))
    assert answers.pop(deep).state is State.TOO_BIG
    assert State.CLEAN not in [answer.state for answer in answers.values()]


def test_the_agencys_command_gets_each_name_as_one_argument(office):
    office.add().add(본문=office.file("a & b; $(c).txt", b"1")).add(본문=office.file("broken.txt", b"7"))
    use_command(office, "import sys; said = open(sys.argv[1][2:]).read(); sys.exit(int(said) * (len(said) == 1) if said.isdigit() else 0)", "f={file}")  # fmt: skip
    result = office.pack("--skip-invalid")
    errors = [(finding["code"], finding["subject"]) for finding in result.findings("error")]
    assert (errors, result.json["packed"]) == ([("virus", record_id(2)), ("virus-scan", record_id(3))], 1)
    assert "가람백신" in text_of(office.out, "certificate.pdf")


@pytest.mark.parametrize("options", [["raise SystemExit(2)"], ["pass", "--remove"], ["pass", "/Clean"]])
def test_a_command_that_fails_or_would_act_stops_the_job(office, options):
    use_command(office.add(), *options)
    result = office.pack("--skip-invalid")
    assert (result.status, result.errors, office.out.exists()) == (1, ["virus-scan"], False)


def test_a_scan_by_another_product_is_recorded_in_the_papers(office):
    assert "Noviruscheckwasmade" in text_of(office.add().packed().out, "certificate.pdf")
    for half in (["--scanned-with", "V3"], ["--scanned-with", "V3", "--scan-definitions", "2099-01-01"]):
        assert office.pack(*half).status == 2
    office.packed("--scanned-with", "안랩 V3", "--scan-definitions", "2026.3.2")
    assert "Thesenderstatesthat안랩V3(definitions:2026-03-02)" in text_of(office.out, "certificate.pdf")


# Answers as MpCmdRun is documented and reported to, and notes each call.
DEFENDER = """
import pathlib, sys
calls, *words = sys.argv[1:]
assert words[:4] + words[5:] == ["-Scan", "-ScanType", "3", "-File", "-DisableRemediation"]
with open(calls, "a") as noted:
    noted.write("x")
top = pathlib.Path(words[4])
held = b"".join(path.read_bytes() for path in (top, *top.rglob("*")) if path.is_file())
if b"bad" in held:
    print("Scanning it found 1 threats.\\nThreat                  : Virus:Test/Bad\\nResources               : 1 total")
elif b"off" in held:
    print("CmdTool: Failed with hr = 0x80004005.")
else:
    print("Scanning it was skipped." if b"skip" in held else "Scanning it found no threats.")
sys.exit(2 if b"bad" in held or b"off" in held else 0)
"""


def ask_defender(tmp_path, *contents):
    (folder := tmp_path / "files").mkdir()
    paths = [folder / f"{number}.txt" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content)
    answers = dict(Defender([sys.executable, "-S", "-c", DEFENDER, tmp_path / "calls"]).scan(paths, Progress()))
    return [answer.state for answer in answers.values()], len((tmp_path / "calls").read_bytes())


@pytest.mark.parametrize(
    ("contents", "states", "calls"),
    [
        ([b"ok"] * 9, [State.CLEAN] * 9, 1),
        ([b"ok", b"bad", b"skip"], [State.CLEAN, State.INFECTED, State.FAILED], 4),
        ([b"off"] * 9, [State.FAILED] * 3, 4),
    ],
)
def test_defender_is_asked_only_to_report_and_its_words_decide(tmp_path, contents, states, calls):
    assert ask_defender(tmp_path, *contents) == (states, calls)

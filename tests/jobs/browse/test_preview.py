import random
from contextlib import closing

import pytest

from neopack_core.formats.documents import cache
from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.jobs.browse.documents import Document, plain_pair
from neopack_core.jobs.browse.preview import Pages, Previewer, Text
from neopack_core.plumbing.progress import Progress
from support.needs import sample


@pytest.fixture
def look(tmp_path):
    with closing(Previewer()) as previewer:

        def look_(content):
            (path := tmp_path / "file").write_bytes(content)
            preview = previewer.open(plain_pair(path).original, Progress())
            return preview, isinstance(preview, Pages) and previewer.draw(preview, 0, 1, Progress())

        yield look_
    assert [path for path in cache.directory().rglob("*") if path.is_file() and path.name != "lock"] == []


def test_every_sample_is_shown_or_says_why_not_without_an_office_suite(look, monkeypatch):
    monkeypatch.setenv("PATH", "")
    reasons = {}
    for path in sample("documents").iterdir():
        preview, picture = look(path.read_bytes())
        if isinstance(preview, Failure):
            reasons[path.name] = preview.reason
        else:
            assert preview.loss is None
            assert min(picture.rgb) < 200, path.name
    assert reasons == {"password.pdf": Reason.LOCKED}


def test_damaged_documents_are_shown_or_refused_and_never_raise(look):
    chance, refused = random.Random(1), 0
    for name in ("hwp3.hwp", "hwp5-table.hwp", "hwpx-table.hwpx", "simple.pdf", "multipage.tiff") * 4:
        content = bytearray(sample(f"documents/{name}").read_bytes())
        for _ in range(20):
            content[chance.randrange(30, len(content))] = chance.randrange(256)
        preview, _ = look(content)
        assert isinstance(preview, Pages | Failure)
        refused += isinstance(preview, Failure)
    assert refused > 4


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp949", "utf-16"])
def test_text_is_read_in_any_usual_encoding_however_long(look, encoding):
    assert look("똠방 <b>각하".encode(encoding))[0] == Text("똠방 <b>각하", is_cut=False)
    long, _ = look(("a" + "똠" * 600_000).encode(encoding))
    assert (long.is_cut, set(long.text), max(map(len, long.text.split()))) == (True, set("a똠\n"), 2000)


@pytest.mark.parametrize("text", ["PK 사업 계획", "BMW 구매 계획"])
def test_text_that_starts_like_another_format_is_still_text(look, text):
    assert look(text.encode())[0].text == text


@pytest.mark.parametrize(
    ("start", "reason"), [(b"\0\0\0\x18ftyp", Reason.UNSUPPORTED), (b"%PDF-1.4", Reason.TOO_LARGE)]
)
def test_a_huge_file_is_not_decoded(tmp_path, start, reason):
    def chunks():
        yield start + bytes(2_000_000)
        raise AssertionError("read on")

    with closing(Previewer()) as previewer:
        assert previewer.open(Document("a", "", "", 2 * 10**9, tmp_path, chunks), Progress()).reason is reason

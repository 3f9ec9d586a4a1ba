import base64
import io
import random
import re

import pytest

from neopack_core.formats.neo import scan
from neopack_core.formats.neo.payload import Decoder
from neopack_core.plumbing.progress import Progress


def in_cuts(text, chance):
    decoder, parts, at = Decoder(), [], 0
    try:
        while at < len(text):
            size = chance.choice([1, 5, 77, 2001, 2310, 5000, 20_000])
            parts.append(decoder.feed(text[at : at + size]))
            at += size
        decoder.finish()
    except ValueError:
        return None
    return b"".join(parts)


def as_the_standard_library_reads_it(text):
    bare = re.sub(rb"&#13;|[ \t\r\n]", b"", text)
    is_base64 = len(bare) % 4 == 0 and re.fullmatch(rb"[A-Za-z0-9+/]*={0,2}", bare)
    return base64.b64decode(bare) if is_base64 else None


@pytest.mark.parametrize("seed", range(4))
def test_lines_are_decoded_or_refused_alike_wherever_they_are_cut_or_damaged(seed):
    chance, refused = random.Random(seed), 0
    for _ in range(150):
        text = bytearray(b"\n" + base64.encodebytes(chance.randbytes(chance.randrange(3000, 15_000))))
        for _ in range(chance.randrange(3)):
            at = chance.choice([chance.randrange(len(text) - 9), 77 * chance.randrange(len(text) // 77)])
            text[at : at + chance.choice([0, 1, 4])] = chance.choice(
                [b"", b"\n", b"A", b"AAAA", b"AA==", b"\r", b" ", b"\0", b"&#13;", b"\n\n\n\n"]
            )
        expected = as_the_standard_library_reads_it(bytes(text))
        refused += expected is None
        assert in_cuts(bytes(text), chance) == expected
    assert 20 < refused < 130


def test_payloads_are_kept_apart_and_only_while_there_is_room(monkeypatch):
    monkeypatch.setattr(scan, "_KEPT_BYTES", 10_000)
    files = [random.Random(size).randbytes(size) for size in (6000, 100, 5000, 0, 3900, 1)]
    data = b"".join(b"<ComponentData>\n%b</ComponentData>" % base64.encodebytes(each) for each in files)
    payloads = scan.scan(io.BytesIO(data), "", Progress(), thorough=True).payloads
    assert [each.size_bytes for each in payloads] == list(map(len, files))
    assert [each.content for each in payloads] == [files[0], files[1], None, b"", files[4], None]

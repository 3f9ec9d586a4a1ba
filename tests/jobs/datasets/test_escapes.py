import random
from xml.etree import ElementTree

import pytest

from neopack_core.formats.siard.escapes import escape, escape_all, unescape


@pytest.mark.parametrize("alphabet", ["가a\n", "가a&<>\"'\r\n;", "a &", "a&\\u0\0\x0b\x85 "])
def test_many_texts_are_spelled_as_each_alone_and_read_back(alphabet):
    chance = random.Random(alphabet)
    for _ in range(200):
        texts = ["".join(chance.choices(alphabet, k=chance.randrange(6))) for _ in range(chance.randrange(1, 5))]
        spelled = escape_all(texts)
        assert spelled == [escape(text) for text in texts]
        assert [unescape(ElementTree.fromstring(f"<c>{each}</c>").text or "") for each in spelled] == texts

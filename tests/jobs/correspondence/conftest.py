from datetime import datetime

import pytest

from neopack_core.formats.signing import practice
from support.replies import Archive, stop_clock


class _NewYear(datetime):
    @classmethod
    def now(cls, tz=None):
        return datetime(2026, 1, 1, tzinfo=tz)


@pytest.fixture(scope="session")
def key_directory(tmp_path_factory):
    """Keys that are valid on the day at which the clock is stopped here."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(practice, "datetime", _NewYear)
        return practice.make_practice_keys(tmp_path_factory.mktemp("keys"))[0].parent


@pytest.fixture(autouse=True)
def pass_days(monkeypatch):
    return stop_clock(monkeypatch, datetime(2026, 3, 2, 9, 0, 0))


@pytest.fixture
def archive(tmp_path):
    return Archive(tmp_path / "기록원 회신")

from datetime import datetime

import pytest

from support.replies import Archive, stop_clock


@pytest.fixture(autouse=True)
def pass_days(monkeypatch):
    return stop_clock(monkeypatch, datetime(2026, 3, 2, 9, 0, 0))


@pytest.fixture
def archive(tmp_path):
    return Archive(tmp_path / "기록원 회신")

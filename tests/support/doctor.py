"""Fixtures for the self-test, which otherwise looks at the computer that runs the tests."""

import io

import pytest

from neopack_core.jobs.doctor import computer, converters, discs
from neopack_core.steps.media.image_writer import Member, write_image


@pytest.fixture
def bare_pc(monkeypatch, tmp_path_factory):
    """No keys, no virus scanner, and a home folder of its own."""
    home = tmp_path_factory.mktemp("user")
    monkeypatch.setattr("pathlib.Path.home", lambda: home)
    monkeypatch.setattr("neopack_core.formats.signing.discovery.usual_places", list)
    monkeypatch.setattr("neopack_core.steps.screening.scanners.installed_scanner", lambda: None)


@pytest.fixture
def quick_steps(monkeypatch):
    """Without the steps that take seconds, and with an image of one file."""

    def small_image(folder, progress):
        folder.mkdir(parents=True, exist_ok=True)
        (note := folder / "note.txt").write_bytes(b"trial")
        write_image(stream := io.BytesIO(), "TRIAL", {note.name: Member(note, "", 5)}, progress)
        (image := folder / "trial.iso").write_bytes(stream.getvalue())
        return image

    monkeypatch.setattr(discs, "practice_image", small_image)
    monkeypatch.setattr(converters, "try_converters", lambda *_: [])
    monkeypatch.setattr(computer, "try_workers", lambda *_: [])

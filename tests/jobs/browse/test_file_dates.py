import os

import pytest

from neopack_core.formats.neo.reader import read_package
from neopack_core.jobs.browse.documents import plain_pair, save_document, stored_pair, unpacked_pair
from neopack_core.model.codes import ComponentType
from neopack_core.model.records import Component
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.sources.locate import describe
from support.office import neopack

IN_2011, IN_2013 = 1_300_000_000, 1_370_000_000


@pytest.fixture
def original(office):
    path = office.add().directory / "files" / "문서1.txt"
    os.utime(path, (IN_2011, IN_2011))
    return path


def test_a_file_comes_out_with_its_own_date_also_after_a_revision(office, original, tmp_path):
    [package] = office.packed().packages("DET")
    os.utime(added := office.directory / office.file("덧붙임.txt", b"more"), (IN_2013, IN_2013))
    options = ("--settings", office.settings, "--out", tmp_path / "new.neo", "--add", added, "--no-pdfa")
    assert neopack("revise", package, *options).status == 0
    assert neopack("extract", tmp_path / "new.neo", "--out", tmp_path / "back").status == 0
    dates = {path.name: path.stat().st_mtime for path in (tmp_path / "back").iterdir()}
    assert dates == {"문서1.txt": IN_2011, "덧붙임.txt": IN_2013}


def test_the_viewer_saves_a_file_with_its_date_wherever_it_lies(office, original, tmp_path):
    package = read_package(office.packed().packages("DET")[0])
    component = Component(original.name, ComponentType.BODY, describe(original, original.name))
    for pair in (stored_pair(package, package.components[0]), unpacked_pair(component), plain_pair(original)):
        save_document(pair.original, saved := tmp_path / "saved.txt", Progress())
        assert saved.stat().st_mtime == IN_2011

import shutil

import pytest

from neopack_core.plumbing.progress import Progress
from neopack_core.steps.burning.burn import prepare_images
from support.media import three_media
from support.office import Office


@pytest.fixture(scope="session")
def packed_once(tmp_path_factory, key_directory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NEOPACK_HOME", str(tmp_path_factory.mktemp("home")))
        return three_media(Office(tmp_path_factory.mktemp("packed") / "office", key_directory)).out


@pytest.fixture
def out(office, packed_once):
    """A finished output folder of three media, without images."""
    return shutil.copytree(packed_once, office.out)


@pytest.fixture
def image(out):
    return prepare_images(out, Progress(), ["1"]).media_set.volumes[0].image_path(out)

import functools
import os
import shutil

import pytest
from cryptography.hazmat.primitives.serialization import pkcs12

from neopack_core.formats.signing.practice import make_practice_keys
from neopack_core.plumbing.messages import set_language
from neopack_gui.system_libraries import why_qt_cannot_start
from support.needs import SAMPLES, need
from support.office import Office

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.update(NEOPACK_LANG="en", NEOPACK_DEBUG="1")

# pytest-qt would stop the whole run if Qt cannot load, so it is plugged in only when Qt can.
NO_QT = why_qt_cannot_start()
pytest_plugins = [] if NO_QT else ["pytestqt.plugin"]
collect_ignore_glob = ["gui/*"] if NO_QT else []


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """No test sees the user's settings or virus scanner, or another test's settings."""
    monkeypatch.setenv("NEOPACK_HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.setattr("neopack_core.steps.screening.scanners.installed_scanner", lambda: None)
    set_language(None)


@pytest.fixture(scope="session", autouse=True)
def keys_are_opened_once():
    """OpenSSL tests the primes of each key that it opens, which would be most of a small job's time."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pkcs12, "load_key_and_certificates", functools.cache(pkcs12.load_key_and_certificates))
        yield


@pytest.fixture(scope="session")
def key_directory(tmp_path_factory):
    return make_practice_keys(tmp_path_factory.mktemp("keys"))[0].parent


@pytest.fixture
def office(tmp_path, key_directory):
    """An agency's folder with settings and keys, and no records yet."""
    return Office(tmp_path / "우리 기관", key_directory)


@pytest.fixture
def sample_office(office):
    """The same, with the sample register and its real documents."""
    need(SAMPLES.is_dir(), "../shared/samples is absent")
    shutil.copytree(SAMPLES / "documents", office.directory / "documents", copy_function=shutil.copyfile)
    (office.directory / "documents").chmod(0o755)
    shutil.copyfile(SAMPLES / "register.csv", office.register)
    shutil.copyfile(SAMPLES / "settings.toml", office.settings)
    return office

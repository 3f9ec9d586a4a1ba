"""Each release is taken out of git history and run, so that what is compared is what it really did."""

import io
import json
import os
import shutil
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

import pytest
from filelock import FileLock

from support.needs import PROJECT, need, program

RELEASES = ["6e612b9"]

HERE = Path(__file__).parent


def run_script(code, directory, script, *words, home="home"):
    """With the neopack in ``code``, which comes before the installed one."""
    path = os.pathsep.join(str(code / name) for name in ("core", "gui", "resources", "tests"))
    environment = os.environ | {"PYTHONPATH": path, "NEOPACK_HOME": str(directory / home), "NEOPACK_LANG": "en"}
    command = [sys.executable, HERE / script, *words]
    done = subprocess.run(command, cwd=directory, env=environment, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode("utf-8", "replace")[-3000:]
    result = json.loads(done.stdout)
    assert Path(result.pop("code", code)).is_relative_to(code)
    return result


@dataclass
class Work:
    """A year's work in ``directory``: each command's help, and how each step of scripts.py ended."""

    directory: Path
    helps: dict
    ends: dict


def once(base, name, make):
    """The workers of a parallel run share the result."""
    saved = base / f"{name}.json"
    with FileLock(base / f"{name}.lock"):
        if not saved.exists():
            shutil.rmtree(base / name, ignore_errors=True)
            saved.write_text(json.dumps(make(base / name)), encoding="ascii")
    return Work(base / name, **json.loads(saved.read_text(encoding="ascii")))


@pytest.fixture(scope="session", params=RELEASES)
def base(request, tmp_path_factory):
    """A directory with the release's ``code``, and the ``inputs`` that it made."""
    own = tmp_path_factory.getbasetemp()
    base = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / request.param
    base.mkdir(exist_ok=True)
    with FileLock(base / "code.lock"):
        if not (base / "code").exists():
            command = [program("git"), "archive", "--format=zip", request.param, "core", "resources", "tests/support"]
            archive = subprocess.run(command, cwd=PROJECT, capture_output=True, check=False)
            need(archive.returncode == 0, f"release {request.param} is not in this copy's git history")
            zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(base / "code")
    return base


def make_inputs(base, directory):
    directory.mkdir()
    run_script(base / "code", directory, "inputs.py")


@pytest.fixture(scope="session")
def then(base):
    def make(directory):
        make_inputs(base, directory)
        run_script(base / "code", directory, "scripts.py", "interrupted", "interrupted", home="other home")
        return run_script(base / "code", directory, "scripts.py", "year")

    return once(base, "then", make)


@pytest.fixture(scope="session")
def now(base):
    def make(directory):
        make_inputs(base, directory)
        return run_script(PROJECT, directory, "scripts.py", "year")

    return once(base, "now", make)


@pytest.fixture
def left(then, monkeypatch):
    """Puts the test where the release worked, with a copy of its data folder."""
    shutil.copytree(then.directory / "home", os.environ["NEOPACK_HOME"], dirs_exist_ok=True)
    monkeypatch.chdir(then.directory)
    return then

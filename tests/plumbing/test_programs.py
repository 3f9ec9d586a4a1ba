import json
import os
import re
import subprocess
import sys

import pytest

from neopack_core.plumbing import programs
from neopack_core.plumbing.progress import Cancelled, Progress
from support.needs import PROJECT

SHOW = [sys.executable, "-c", "import json, os; print(json.dumps(dict(os.environ)))"]


def seen_by_child(**options):
    return json.loads(programs.run(SHOW, stdout=subprocess.PIPE, **options).stdout)


@pytest.mark.parametrize("original", [None, "/opt/agency/lib"])
def test_another_program_gets_nothing_of_the_bundle(monkeypatch, tmp_path, original):
    bundle, path = tmp_path / "기록 관리" / "_internal", os.environ["PATH"]
    bundle.mkdir(parents=True)
    monkeypatch.setattr(sys, "_MEIPASS", str(bundle), raising=False)
    monkeypatch.setenv("LD_LIBRARY_PATH", os.pathsep.join(filter(None, (str(bundle), original))))
    if original:
        monkeypatch.setenv("LD_LIBRARY_PATH_ORIG", original)
    monkeypatch.setenv("PATH", os.pathsep.join((str(bundle / "PySide6"), path)))
    monkeypatch.setenv("QT_PLUGIN_PATH", str(bundle / "PySide6" / "plugins"))
    monkeypatch.setenv("_PYI_PARENT_PROCESS_LEVEL", "1")
    seen = seen_by_child(env={"EXTRA": "1"})
    assert (seen.get("LD_LIBRARY_PATH"), seen["PATH"], seen["EXTRA"]) == (original, path, "1")
    assert not {"QT_PLUGIN_PATH", "_PYI_PARENT_PROCESS_LEVEL", "LD_LIBRARY_PATH_ORIG"} & set(seen)
    assert "QT_PLUGIN_PATH" in os.environ  # which neopack's own workers still need


def test_outside_a_bundle_the_environment_is_handed_on(monkeypatch):
    monkeypatch.setenv("LD_LIBRARY_PATH", "/opt/agency/lib")
    assert seen_by_child()["LD_LIBRARY_PATH"] == "/opt/agency/lib"


def test_no_other_module_starts_a_program():
    starts = re.compile(r"subprocess\.(run|Popen|call|check_)|os\.(startfile|system|popen)|QDesktopServices|QProcess")
    sources = (path for package in ("core", "gui") for path in (PROJECT / package).rglob("*.py"))
    assert [path.name for path in sources if starts.search(path.read_text(encoding="utf-8"))] == ["programs.py"]


def test_a_program_that_hangs_is_ended():
    with pytest.raises(subprocess.TimeoutExpired):
        programs.run([sys.executable, "-c", "import time; time.sleep(600)"], timeout=0.1)


def test_a_cancel_ends_the_program():
    (progress := Progress()).cancel()
    with pytest.raises(Cancelled):
        programs.run([sys.executable, "-c", "import time; time.sleep(600)"], progress=progress)

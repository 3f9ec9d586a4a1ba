import contextlib
import os
import time
from pathlib import Path

import psutil
import pytest

from neopack_core.formats.documents.failure import Failure, Reason
from neopack_core.formats.documents.sandbox import Limits, Sandbox
from neopack_core.plumbing.progress import Cancelled, Progress
from support import documents


@pytest.mark.parametrize(
    ("fault", "reason"), [(documents.crash, Reason.CRASHED), (documents.eat_memory, Reason.MEMORY)]
)
def test_a_converter_that_goes_wrong_costs_only_its_own_document(fault, reason):
    with Sandbox(Limits(memory_bytes=250_000_000)) as sandbox:
        with pytest.raises(Failure) as raised:
            sandbox.call(Progress(), fault)
        assert raised.value.reason is reason
        assert sandbox.call(Progress(), os.getpid) != os.getpid()


def test_a_converter_that_hangs_is_ended():
    with Sandbox(Limits(seconds=0.3)) as sandbox, pytest.raises(Failure) as raised:
        sandbox.call(Progress(), time.sleep, 60)
    assert raised.value.reason is Reason.TIME


def test_cancelling_ends_the_converter_and_what_it_started_and_removes_its_files(tmp_path):
    note = tmp_path / "pid"

    class UntilStarted(Progress):
        def check(self):
            if note.exists() and note.stat().st_size:
                raise Cancelled

    with Sandbox(Limits()) as sandbox:
        scratch = sandbox.call(Progress(), os.getcwd)
        with pytest.raises(Cancelled):
            sandbox.call(UntilStarted(), documents.hang_with_a_child, note)
    with contextlib.suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
        psutil.Process(int(note.read_text(encoding="ascii"))).wait(2)
    with contextlib.suppress(psutil.NoSuchProcess):
        assert psutil.Process(int(note.read_text(encoding="ascii"))).status() == psutil.STATUS_ZOMBIE
    assert not Path(scratch).exists()

"""Runs the command line in a process of its own, which is killed as it is about to change the output folder."""

import contextlib
import itertools
import multiprocessing
import os
import sys

import psutil

from support.office import neopack

# Not os.mkdir: threads race to make a directory, so its count varies from run to run.
_CHANGES = ("os.rename", "os.remove")
# Forking from a server that has loaded the libraries saves a second on each run.
_METHOD = "forkserver" if "forkserver" in multiprocessing.get_all_start_methods() else "spawn"
_PRELOADED = [
    "neopack_core.cli.commands.pack",
    "neopack_core.steps.paperwork.pdf",
    "pycdlib",
    "pygfried",
    "xlsxwriter",
    "pytest",
]


def kill_tree(process):
    for each in (*process.children(recursive=True), process):
        with contextlib.suppress(psutil.NoSuchProcess):
            each.kill()


def _run(words, out, point, home, tally):
    os.environ["NEOPACK_HOME"] = home
    numbers = itertools.count(1)

    def watch(event, arguments):
        is_change = event in _CHANGES or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR))
        if is_change and out in str(arguments[0]) and next(numbers) == point:
            kill_tree(psutil.Process())

    sys.addaudithook(watch)
    status = neopack(*words).status
    tally.send(next(numbers) - 1)
    sys.exit(status)


def run_until(point, out, *words):
    """None if it was killed at that change. If it came to its end first, how many changes it made."""
    context = multiprocessing.get_context(_METHOD)
    if _METHOD == "forkserver":
        context.set_forkserver_preload(_PRELOADED)
    receiver, sender = context.Pipe(duplex=False)
    with receiver, sender:
        process = context.Process(target=_run, args=(words, str(out), point, os.environ["NEOPACK_HOME"], sender))
        process.start()
        process.join()
        changes = receiver.recv() if receiver.poll() else None
    assert process.exitcode == 0 if changes else process.exitcode not in (0, 1)
    return changes

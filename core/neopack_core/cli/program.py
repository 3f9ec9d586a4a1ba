"""Runs one command, and turns whatever happens into an outcome and an exit status. Never a traceback."""

import gc
import io
import os
import re
import sys
from collections.abc import Sequence

from neopack_core.cli.arguments import parse
from neopack_core.cli.bars import Bars
from neopack_core.cli.outcome import Outcome, print_json, print_text
from neopack_core.plumbing import log
from neopack_core.plumbing.findings import error, explain
from neopack_core.plumbing.messages import Message, set_language
from neopack_core.plumbing.progress import Cancelled, Progress


def main(argv: Sequence[str] | None = None) -> int:
    """The exit status: 0 done, 1 errors were found, 2 could not run."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a CP949 pipe cannot hold every title
            stream.reconfigure(errors="backslashreplace")
    # These two decide how even a mistake in the other words is reported.
    language = re.search(r"(?:^|\0)--lang[=\0](\w+)", "\0".join(words))
    set_language(language[1] if language else None)
    as_json = "--json" in words

    bars, thresholds = Bars(announce=as_json), gc.get_threshold()
    gc.set_threshold(50_000)  # a job's records live to its end, so looking through them often finds nothing
    try:
        arguments = parse(words)
        outcome: Outcome = arguments.run(arguments, Progress(bars.show))
        log.note_findings(f"{arguments.run.__name__} ended {outcome.status}", outcome.findings)
    except SystemExit:  # --help or --version, which argparse has printed
        return 0
    except (KeyboardInterrupt, Cancelled):
        outcome = Outcome([error("cancelled", "", Message("common.cancelled"))], could_not_run=True)
    except Exception as failure:
        log.note_failure(failure)
        if os.environ.get("NEOPACK_DEBUG") and explain(failure).code == "internal":
            raise
        outcome = Outcome([explain(failure)], could_not_run=True)
    finally:
        bars.close()
        gc.set_threshold(*thresholds)
    try:
        (print_json if as_json else print_text)(outcome)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return outcome.status

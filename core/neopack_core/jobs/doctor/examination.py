"""The self-test's steps, in order. One that fails becomes a line, and the others still run."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from neopack_core.jobs.doctor import computer, converters, discs, keys
from neopack_core.jobs.doctor.lines import Grade, Line, keep_for_support, of_failure
from neopack_core.model.remembered import recall_settings
from neopack_core.model.settings import Settings, load_settings
from neopack_core.plumbing import files
from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Cancelled, Progress
from neopack_core.steps.burning.drives import Burner


def examine(
    burner: Burner, progress: Progress, settings_file: Path | None = None, out: Path | None = None
) -> list[Line]:
    """Writes nothing to any disc. Without ``settings_file`` it tries the settings that the windows remember."""
    settings, quiet = Settings(), progress.silent()
    with _scratch() as scratch:
        image = scratch / "empty.iso"  # enough for a rehearsal, should the practice transfer fail

        def try_settings() -> Iterator[Line]:
            nonlocal settings
            settings = load_settings(settings_file) if settings_file else recall_settings()
            yield from ()

        def try_transfer() -> Iterator[Line]:
            nonlocal image
            image.touch()
            image = discs.practice_image(scratch / computer.LONG_PATH, quiet)
            yield Line("transfer", "practice", Grade.GOOD, Message("doctor.transfer_good"))

        steps: dict[str, Callable[[], Iterable[Line]]] = {
            "settings": try_settings,
            "paths": lambda: computer.try_folders(out),
            "ledger": computer.try_ledger,
            "keys": lambda: keys.try_keys(settings, quiet),
            "workers": lambda: computer.try_workers(quiet),
            "fonts": converters.try_fonts,
            "converters": lambda: converters.try_converters(settings, scratch, quiet),
            "scanner": lambda: converters.try_scanner(settings, scratch, quiet),
            "transfer": try_transfer,
            "burners": lambda: discs.try_burners(burner, image),
            "databases": computer.try_databases,
        }
        lines: list[Line] = []
        for done, (topic, step) in enumerate(steps.items()):
            progress.start(Message("doctor.trying", topic=Message(f"doctor.topic_{topic}")), len(steps), done=done)
            lines += _tried(topic, step)
    keep_for_support(lines)
    return lines


def with_trial(lines: Sequence[Line], burner: Burner, address: str | None, progress: Progress) -> list[Line]:
    """Uses up a blank disc, so the clerk must have agreed. Without ``address``, it is the first that is found."""

    def trial() -> Iterator[Line]:
        drive = address or discs.blank_drive(burner).address
        with _scratch() as scratch:
            yield from discs.burn_trial(burner, drive, discs.practice_image(scratch, progress), progress)

    result = [*(line for line in lines if line.topic != "trial"), *_tried("trial", trial)]
    keep_for_support(result)
    return result


def _tried(topic: str, step: Callable[[], Iterable[Line]]) -> Iterator[Line]:
    try:
        yield from step()
    except Cancelled:
        raise
    except Exception as failure:
        yield of_failure(topic, "failed", failure)


@contextmanager
def _scratch() -> Iterator[Path]:
    parent = files.long_path(Path(tempfile.gettempdir()))
    with tempfile.TemporaryDirectory(prefix="neopack-점검 ", dir=parent, ignore_cleanup_errors=True) as name:
        yield Path(name)

"""Progress on standard error: a bar on a terminal, and elsewhere one line for each stage."""

import sys
from typing import TYPE_CHECKING, NoReturn

from neopack_core.plumbing.messages import Message
from neopack_core.plumbing.progress import Status

if TYPE_CHECKING:
    from tqdm import tqdm


class Bars:
    def __init__(self, *, announce: bool) -> None:
        self._announce = announce
        self._stage: Message | None = None
        self._bar: tqdm[NoReturn] | None = None

    def show(self, status: Status) -> None:
        if status.stage is not self._stage:
            self.close()
            self._stage = status.stage
            if sys.stderr.isatty():
                from tqdm import tqdm

                unit = "B" if status.in_bytes else ""
                self._bar = tqdm(
                    desc=str(status.stage),
                    total=status.total or None,
                    unit=unit,
                    unit_scale=status.in_bytes,
                    leave=False,
                )
            elif self._announce:
                print(status.stage, file=sys.stderr)
        if self._bar is not None:
            self._bar.update(status.done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

"""Work for child processes, which cannot import a test module."""

import errno
import multiprocessing
import os

from neopack_core.plumbing import files


def pid_of(item, progress):
    progress.advance(10)
    return item, os.getpid()


class Fragile:
    """Ends any process but the first at one item."""

    def __init__(self):
        self.home = os.getpid()

    def __call__(self, item, progress):
        if item == 7 and os.getpid() != self.home:
            os._exit(9)
        return item


def full_disk(item, progress):
    assert multiprocessing.parent_process()
    with files.atomic_write(item):
        raise OSError(errno.ENOSPC, "No space left on device")


def doubled(item, progress):
    return 2 * item

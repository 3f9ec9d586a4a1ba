"""Reads neopack's own JSON files, each of which states the version of its format."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources.abc import Traversable
from typing import Any

from neopack_core.plumbing import files
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message


@contextmanager
def saved_json(file: Traversable, newest: int, limit_bytes: int, damaged: Message) -> Iterator[Any]:
    """Refuses a later format. Whatever the block finds missing or mistyped is refused as ``damaged``."""
    try:
        saved = json.loads(files.read_bytes(file, limit_bytes))
        if saved["format"] > newest:
            raise Refusal("newer-format", file, Message("common.newer_format", path=file))
        yield saved
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as failure:
        raise Refusal("damaged", file, damaged) from failure

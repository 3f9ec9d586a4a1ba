"""What some tests need from outside. Without it they skip, except in CI, where they fail."""

import os
import shutil
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]
SHARED = PROJECT.parent / "shared"
SAMPLES = SHARED / "samples"


def need(is_there, reason):
    if os.environ.get("NEOPACK_QUICK"):
        pytest.skip("the quick loop uses nothing from outside")
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def program(name):
    path = shutil.which(name)
    need(path, f"{name} is not installed")
    return path


def sample(name):
    need(SAMPLES.is_dir(), "../shared/samples is absent")
    return SAMPLES / name

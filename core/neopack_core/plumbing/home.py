"""Where neopack keeps what it remembers."""

import os
from pathlib import Path

import platformdirs


def data_directory() -> Path:
    """The folder for settings and jobs: NEOPACK_HOME, or the user's own data folder."""
    return Path(os.environ.get("NEOPACK_HOME") or platformdirs.user_data_dir("neopack", appauthor=False))

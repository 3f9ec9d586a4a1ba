"""Takes from a Linux bundle what is never loaded: the symbols of its libraries, and a second copy of the program."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

_WORTH_STRIPPING_BYTES = 100_000


def slim(bundle: Path) -> None:
    (bundle / "neopack-gui").symlink_to("neopack")
    libraries = [path for path in bundle.rglob("*.so*") if path.is_file() and not path.is_symlink()]
    with ThreadPoolExecutor() as threads:
        list(threads.map(_strip, (path for path in libraries if path.stat().st_size > _WORTH_STRIPPING_BYTES)))


def _strip(library: Path) -> None:
    """strip can ruin a library that a wheel's maker has patched, so the original stays unless the loader takes the new one."""
    stripped = library.with_name(library.name + ".stripped")
    is_made = _succeeds("strip", "--strip-unneeded", "-o", stripped, library)
    if is_made and stripped.stat().st_size < library.stat().st_size and _succeeds("ldd", stripped):
        shutil.copymode(library, stripped)
        stripped.replace(library)
    stripped.unlink(missing_ok=True)


def _succeeds(*command: str | Path) -> bool:
    done = subprocess.run(command, capture_output=True, check=False)
    return not done.returncode and not done.stderr

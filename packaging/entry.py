"""Where both frozen programs start. The name by which it was called says which of them this is."""

import multiprocessing
import sys
from pathlib import Path

if __name__ == "__main__":
    multiprocessing.freeze_support()  # a worker starts as this same program, and goes no further than here
    if Path(sys.argv[0]).stem.lower().endswith("-gui"):
        from neopack_gui import launch

        sys.exit(launch.main())
    from neopack_core import cli

    sys.exit(cli.main())

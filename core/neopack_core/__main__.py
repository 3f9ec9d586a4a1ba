"""``python -m neopack_core`` is the ``neopack`` command."""

import sys

from neopack_core.cli import main

if __name__ == "__main__":
    sys.exit(main())

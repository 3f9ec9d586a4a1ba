"""``python -m neopack_gui`` is the ``neopack-gui`` command."""

import sys

from neopack_gui.launch import main

if __name__ == "__main__":
    sys.exit(main())

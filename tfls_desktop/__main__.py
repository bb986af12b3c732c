"""`python -m tfls_desktop` is the `tfls` command."""

import sys

from tfls_desktop.cli import main

if __name__ == "__main__":
    sys.exit(main())

"""Where both frozen programs start."""

import os
import sys

from tfls_desktop.cli import desktop, main


def restore_library_path() -> None:
    """Keep the bundle's libraries from programs that we open, such as LibreOffice."""
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original
    # Search workers do need them, and this makes each set its own path again.
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"


if __name__ == "__main__":
    if sys.platform == "linux":
        restore_library_path()
    # The spec gives this option to the windowed program, which users may rename.
    sys.exit(desktop() if "tfls_window" in sys._xoptions else main())

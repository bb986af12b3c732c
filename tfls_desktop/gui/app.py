"""Opens the window, or says what the computer lacks."""

import sys
from pathlib import Path

from tfls_desktop import i18n
from tfls_desktop.gui.system_check import obstacle


def run(file: str | Path | None = None) -> int:
    """Show the window until it is closed, and return the exit code."""
    i18n.set_language(i18n.system_language())
    advice = obstacle()
    if advice is not None:
        _tell(advice)
        return 1
    # Qt aborts the process when it cannot start, so it is loaded only after the check.
    from tfls_desktop.gui.launch import launch

    return launch(None if file is None else Path(file))


def _tell(advice: str) -> None:
    if sys.stderr is not None:
        print(advice, file=sys.stderr)
    elif sys.platform == "win32":
        import ctypes

        error_icon = 0x10
        ctypes.windll.user32.MessageBoxW(None, advice, "TFLS Desktop", error_icon)

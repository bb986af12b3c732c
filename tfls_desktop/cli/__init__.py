"""The entry points. They import late, because search workers start through them too."""

import atexit
import gc
import sys
from collections.abc import Sequence
from pathlib import Path
from time import monotonic

from tfls_desktop.solver import serve_if_worker

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main(argv: Sequence[str] | None = None) -> int:
    """`tfls`: run a command, or open the window when none is given."""
    started = monotonic()
    serve_if_worker()
    arguments = list(sys.argv[1:] if argv is None else argv)
    if not arguments:
        return _open_window(None)
    _collect_garbage_rarely()
    try:
        from tfls_desktop.cli.dispatch import run_command
    except KeyboardInterrupt:
        return 1
    return run_command(arguments, started)


def desktop(argv: Sequence[str] | None = None) -> int:
    """`tfls-desktop [FILE]`: open the window."""
    serve_if_worker()
    arguments = list(sys.argv[1:] if argv is None else argv)
    if arguments and arguments[0] in ("-h", "--help", "--version"):
        return main(arguments)
    return _open_window(Path(arguments[0]) if arguments else None)


def _collect_garbage_rarely() -> None:
    """A command keeps nearly all it makes, so looking for garbage, also at exit, is time lost."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _open_window(file: Path | None) -> int:
    from tfls_desktop.gui.app import run

    return run(file)

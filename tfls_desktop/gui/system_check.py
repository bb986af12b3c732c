"""Finds out, without starting Qt, whether a window can be opened here."""

import ctypes
import importlib
import os
import sys

from tfls_desktop.i18n import tr

# Each system library, and the Debian or Ubuntu package that holds it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}


def obstacle() -> str | None:
    """What stops the window from opening and how to mend it, or None."""
    if sys.platform == "linux":
        advice = _linux_obstacle()
        if advice is not None:
            return advice
    try:
        importlib.import_module("PySide6.QtWidgets")
    except ImportError as error:
        return tr(
            "The window cannot open because Qt did not load: {error}\n"
            "Install TFLS Desktop again. The commands, such as “tfls solve FILE”, work without Qt.",
            error=error,
        )
    return None


def _linux_obstacle() -> str | None:
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    uses_x11 = platform == "xcb" or not (platform or os.environ.get("WAYLAND_DISPLAY"))
    needed = QT_LIBRARIES | X11_LIBRARIES if uses_x11 else QT_LIBRARIES
    missing = [package for library, package in needed.items() if not _loads(library)]
    if missing:
        return tr(
            "The window needs system libraries that are not installed. On Debian or Ubuntu, run:\n"
            "    sudo apt install {packages}\n"
            "The commands, such as “tfls solve FILE”, work without them.",
            packages=" ".join([*missing, "fonts-noto-cjk"]),
        )
    if uses_x11 and not _x11_answers():
        return tr(
            "The window cannot open because there is no display. Start it from a desktop, connect "
            "with “ssh -X”, or install xvfb for a virtual one.\n"
            "The commands, such as “tfls solve FILE”, need no display."
        )
    return None


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _x11_answers() -> bool:
    if not os.environ.get("DISPLAY"):
        return False
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: a server whose only client leaves restarts, and would then turn Qt away.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)

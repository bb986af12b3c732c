"""Where the build reads and writes."""

from pathlib import Path, PurePath

NAME = "tfls-desktop"
ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "bundle"
DIST = ROOT / "dist"
# Inside the bundle, this is where `tfls_desktop.paths.data_path` looks.
PACKAGE_DATA = PurePath("tfls_desktop", "_data")

"""Builds the bundle for this platform, zips it into dist/ and tests the zip file."""

import platform
import shutil
import subprocess
import sys
from pathlib import Path

from build_spec.folders import DIST, NAME, PACKAGE_DATA, ROOT, WORK
from build_spec.smoke_test import smoke_test
from tfls_desktop.version import __version__

MOST_MEGABYTES = 120


def main() -> None:
    folder = freeze()
    add_users_files(folder)
    name = f"{NAME}-{__version__}-{platform.system()}-{platform.machine()}".lower()
    archive = Path(shutil.make_archive(str(DIST / name), "zip", DIST, folder.name))
    smoke_test(archive)
    megabytes = archive.stat().st_size / 1e6
    print(f"Built {archive.relative_to(ROOT)} ({megabytes:.0f} MB)")
    if megabytes > MOST_MEGABYTES:
        sys.exit(f"The bundle must stay under {MOST_MEGABYTES} MB.")


def freeze() -> Path:
    options = ["--noconfirm", "--clean", "--log-level=WARN"]
    options += [f"--distpath={DIST}", f"--workpath={WORK}"]
    spec = ROOT / "build_spec" / "tfls.spec"
    subprocess.run([sys.executable, "-m", "PyInstaller", *options, spec], cwd=ROOT, check=True)
    return DIST / NAME


def add_users_files(folder: Path) -> None:
    """Put beside the programs what users look for."""
    for name in ("templates", "licences"):
        shutil.copytree(folder / "_internal" / PACKAGE_DATA / name, folder / name)
    readme = (ROOT / "build_spec" / "bundle_readme.txt").read_text("utf-8")
    # Without the byte order mark, an older Notepad garbles Chinese.
    (folder / "README.txt").write_text(readme, "utf-8-sig")


if __name__ == "__main__":
    main()

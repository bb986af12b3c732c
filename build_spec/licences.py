"""Gathers the licence texts of everything in the bundle."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, distribution
from pathlib import Path

from packaging.requirements import Requirement

from build_spec.contents import Entry
from build_spec.folders import NAME, PACKAGE_DATA, ROOT
from tfls_desktop.solver.processes.cbc import cbc_path

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
# Qt's wheels hold no licence text.
_QT_WHEELS = ("pyside6_essentials", "shiboken6")
_QT_TEXTS = ROOT / "build_spec" / "qt_licence"


def collect(folder: Path, libraries: Iterable[Path]) -> list[Entry]:
    """Write one file for each component into `folder`, and return them as bundle entries."""
    components = {
        NAME: [ROOT / "LICENSE"],
        f"Python-{platform.python_version()}": _python_licence(),
        "CBC": [cbc_path().with_name("coin-license.txt")],
    }
    # PyInstaller's loader is part of each program.
    for package in [*_dependencies(NAME), distribution("pyinstaller")]:
        components[f"{package.name}-{package.version}"] = _package_licences(package)
    for name in _debian_packages(libraries):
        components[name] = [Path("/usr/share/doc", name, "copyright")]
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, files in components.items():
        if not files:
            raise SystemExit(f"No licence text was found for {name}.")
        (folder / f"{name}.txt").write_bytes(b"\n\n".join(map(Path.read_bytes, files)))
    place = PACKAGE_DATA / "licences"
    return [(str(place / file.name), str(file), "DATA") for file in folder.iterdir()]


def _python_licence() -> list[Path]:
    folders = (sysconfig.get_path("stdlib"), sys.base_prefix)
    return [file for folder in folders for file in Path(folder).glob("LICENSE.txt")]


def _dependencies(name: str) -> Iterator[Distribution]:
    for requirement in map(Requirement, distribution(name).requires or ()):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            yield distribution(requirement.name)
            yield from _dependencies(requirement.name)


def _package_licences(package: Distribution) -> list[Path]:
    if package.name.lower().replace("-", "_") in _QT_WHEELS:
        return [_QT_TEXTS / name for name in ("NOTICE.txt", "LGPL-3.0.txt", "GPL-3.0.txt")]
    return [
        Path(file.locate())
        for file in sorted(package.files or (), key=lambda file: len(file.parts))
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(file.name)
    ]


def _debian_packages(libraries: Iterable[Path]) -> set[str]:
    """The owners of the system libraries that PyInstaller copied from this computer."""
    if not shutil.which("dpkg-query"):
        return set()
    system = [path for path in libraries if path.as_posix().startswith(("/lib", "/usr/lib"))]
    # dpkg knows some files under /lib and others under /usr/lib, which are one folder.
    patterns = [f"*/{path.parent.name}/{path.name}" for path in system]
    owners = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, text=True)
    return set(re.findall(r"^([\w.+-]+):", owners.stdout, re.MULTILINE))

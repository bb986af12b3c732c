import sys

import pytest

from tfls_desktop.gui import app, system_check


@pytest.fixture
def linux_desktop(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    for name in ("QT_QPA_PLATFORM", "WAYLAND_DISPLAY", "DISPLAY"):
        monkeypatch.delenv(name, raising=False)


def test_missing_libraries_are_named_as_packages(linux_desktop, monkeypatch, capsys):
    missing = ("libEGL.so.1", "libxcb-cursor.so.0")
    monkeypatch.setattr(system_check, "_loads", lambda library: library not in missing)
    assert app.run() == 1
    assert "sudo apt install libegl1 libxcb-cursor0 " in capsys.readouterr().err


def test_a_missing_display_is_explained(linux_desktop, monkeypatch, capsys):
    monkeypatch.setattr(system_check, "_loads", lambda library: True)
    assert app.run() == 1
    assert "there is no display" in capsys.readouterr().err


def test_a_broken_qt_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    assert "Qt did not load" in system_check.obstacle()

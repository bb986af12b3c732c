"""Takes the guide's screenshots from the real window: `python docs/images/make.py`."""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from tfls_desktop.gui.launch import start_application
from tfls_desktop.gui.shell.main_window import MainWindow
from tfls_desktop.gui.state.preferences import HOME_VARIABLE
from tfls_desktop.gui.state.session import Section
from tfls_desktop.i18n import LANGUAGES

SIZE = 1280, 680
SMALLEST_FILE = 0


def settle(window: MainWindow) -> None:
    loop = QEventLoop()
    timer = QTimer(interval=200)
    timer.timeout.connect(lambda: window.session.tasks.idle and loop.quit())
    timer.start()
    loop.exec()


def photograph(language: str) -> None:
    window = MainWindow()
    window.set_language(language)
    window.set_theme("light")
    window.resize(*SIZE)
    window.show()
    session, commands = window.session, window.commands

    def save(name: str) -> None:
        settle(window)
        ending = ".png" if language == "en" else f".{language}.png"
        window.grab().save(str(Path(__file__).with_name(name + ending)), quality=SMALLEST_FILE)

    commands.opening.example("coal-district")
    settle(window)
    table = window.workspace.page.editor.view.input
    table.write({2: {1: table.text(2, 1)[:-1]}, 4: {4: "30-40"}})
    save("data")
    commands.undo.trigger()
    commands.solve.trigger()
    save("results")
    session.go_to(Section.TRAINS)
    save("trains")
    session.go_to(Section.SHIPMENTS)
    window.workspace.page.table.go_to(3)
    save("why")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ[HOME_VARIABLE] = folder
        start_application()
        for each in LANGUAGES:
            photograph(each)

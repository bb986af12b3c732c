"""The menu bar."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from tfls_desktop.gui.commands.opening import EXAMPLE_TITLES
from tfls_desktop.gui.shell.errors import log_path
from tfls_desktop.gui.shell.sections import SECTIONS
from tfls_desktop.gui.state.preferences import SYSTEM
from tfls_desktop.gui.widgets.dialogs import open_outside
from tfls_desktop.gui.widgets.plain import caption
from tfls_desktop.i18n import tr

if TYPE_CHECKING:
    from tfls_desktop.gui.shell.main_window import MainWindow


def menu_bar(window: "MainWindow") -> QMenuBar:
    bar = QMenuBar()
    for title, fill in (
        (tr("&File"), _file),
        (tr("&Edit"), _edit),
        (tr("&Plan"), _plan),
        (tr("&View"), _view),
        (tr("&Help"), _help),
    ):
        menu = QMenu(title, bar)
        fill(menu, window)
        bar.addMenu(menu)
    return bar


def _file(menu: QMenu, window: "MainWindow") -> None:
    commands = window.commands
    menu.addActions([commands.new, commands.open])
    recent = _submenu(menu, tr("Recent files"))
    recent.aboutToShow.connect(partial(_list_recent, recent, window))
    examples = _submenu(menu, tr("Try an example"))
    for name, title in EXAMPLE_TITLES.items():
        _add(examples, str(title), partial(commands.opening.example, name))
    _groups(
        menu,
        [commands.import_flows, commands.reload],
        [commands.save, commands.save_as, commands.open_in_excel],
        [commands.save_report, commands.open_report],
    )
    _add(menu, tr("Exit"), window.close, "Ctrl+Q")


def _list_recent(menu: QMenu, window: "MainWindow") -> None:
    menu.clear()
    for path in window.session.preferences.recent_files:
        _add(menu, caption(path), partial(window.commands.opening.open, path))
    if menu.isEmpty():
        menu.addAction(tr("Workbooks that you open will be listed here.")).setEnabled(False)


def _edit(menu: QMenu, window: "MainWindow") -> None:
    _groups(menu, [window.commands.undo, window.commands.redo])
    for title, method, keys in (
        (tr("Cut"), "cut", "Ctrl+X"),
        (tr("Copy"), "copy", "Ctrl+C"),
        (tr("Paste"), "paste", "Ctrl+V"),
        (tr("Select all"), "selectAll", "Ctrl+A"),
    ):
        # Tables and text fields take these keys themselves.
        action = _add(menu, title, partial(window.ask_focused, method), keys)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    menu.addSeparator()
    _add(menu, tr("Insert rows"), partial(window.ask_focused, "insert_rows"), "Ctrl++")
    _add(menu, tr("Remove rows"), partial(window.ask_focused, "remove_rows"), "Ctrl+-")
    menu.addSeparator()
    _add(menu, tr("Search"), window.start_search, "Ctrl+F")
    menu.addAction(window.commands.next_problem)


def _plan(menu: QMenu, window: "MainWindow") -> None:
    commands = window.commands
    _groups(
        menu,
        [commands.solve, commands.stop],
        [commands.evaluate, commands.make_current],
        [commands.solve_scenarios],
    )


def _view(menu: QMenu, window: "MainWindow") -> None:
    session = window.session
    for position, (section, entry) in enumerate(SECTIONS.items()):
        action = _add(menu, str(entry.title), partial(session.go_to, section), f"Ctrl+{position}")
        action.setEnabled(session.document.is_open)
    menu.addSeparator()
    # Named in both languages, for those who cannot read the one in use.
    languages = {SYSTEM: tr("As the system"), "en": "English", "zh": "简体中文"}
    _choice(
        _submenu(menu, "Language 语言"),
        languages,
        session.preferences.language,
        window.set_language,
    )
    themes = {SYSTEM: tr("As the system"), "light": tr("Light"), "dark": tr("Dark")}
    _choice(_submenu(menu, tr("Theme")), themes, session.preferences.theme, window.set_theme)


def _help(menu: QMenu, window: "MainWindow") -> None:
    menu.addAction(window.commands.help)
    _add(menu, tr("Show the log's folder"), partial(open_outside, log_path().parent))
    menu.addSeparator()
    _add(menu, tr("About TFLS Desktop"), window.show_about)


def _submenu(menu: QMenu, title: str) -> QMenu:
    submenu = QMenu(title, menu)
    menu.addMenu(submenu)
    return submenu


def _groups(menu: QMenu, *groups: list[QAction]) -> None:
    for group in groups:
        menu.addActions(group)
        menu.addSeparator()


def _add(menu: QMenu, title: str, act: Callable[[], object], keys: str = "") -> QAction:
    action = QAction(title, menu)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: act())
    menu.addAction(action)
    return action


def _choice(
    menu: QMenu, titles: dict[str, str], chosen: str, choose: Callable[[str], None]
) -> None:
    group = QActionGroup(menu)
    for key, title in titles.items():
        action = group.addAction(_add(menu, title, partial(choose, key)))
        action.setCheckable(True)
        action.setChecked(key == chosen)

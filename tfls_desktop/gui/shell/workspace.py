"""All that is inside the window. It holds no state, so a new language or theme just rebuilds it."""

from PySide6.QtWidgets import QStackedWidget, QWidget

from tfls_desktop.domain.problems import Place
from tfls_desktop.gui.commands.actions import Actions
from tfls_desktop.gui.pages.page import Page
from tfls_desktop.gui.shell.header import Header
from tfls_desktop.gui.shell.notice_board import NoticeBoard
from tfls_desktop.gui.shell.sections import SECTIONS
from tfls_desktop.gui.shell.sidebar import Sidebar
from tfls_desktop.gui.state.session import Section, Session
from tfls_desktop.gui.widgets.layout import column, row

_SECTION_OF_TABLE = {"settings": Section.SETTINGS, "scenarios": Section.SCENARIOS}


class Workspace(QWidget):
    def __init__(self, session: Session, commands: Actions) -> None:
        super().__init__()
        self._session = session
        self._commands = commands
        self._pages: dict[Section, Page] = {}
        self._stack = QStackedWidget()
        self.sidebar = Sidebar(session, commands.help)
        self.header = Header(session, commands)
        self.notices = NoticeBoard(session, commands)
        right = column(self.header, self.notices, self._stack, spacing=0, grow=self._stack)
        self.setLayout(row(self.sidebar, right, spacing=0, grow=right))
        self.header.setVisible(session.document.is_open)
        session.navigated.connect(self._show_section)
        session.place_wanted.connect(self._go_to)
        self._show_section()

    @property
    def page(self) -> Page:
        return self._pages[self._session.section]

    def _show_section(self) -> None:
        section = self._session.section
        if section not in self._pages:
            self._pages[section] = SECTIONS[section].page(self._session, self._commands)
            self._stack.addWidget(self.page)
        self._stack.setCurrentWidget(self.page)
        self.page.setFocus()

    def _go_to(self, place: Place) -> None:
        if place.table:
            self._session.go_to(_SECTION_OF_TABLE.get(place.table, Section.DATA))
            self.page.go_to(place)

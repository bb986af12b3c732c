"""Applies the chosen language and theme to the whole program."""

from PySide6.QtCore import QLibraryInfo, QTranslator
from PySide6.QtGui import QFontInfo
from PySide6.QtWidgets import QApplication

from tfls_desktop import i18n
from tfls_desktop.gui.state.preferences import SYSTEM, Preferences
from tfls_desktop.gui.widgets.theme import apply_theme

# Without these, Chinese text may be drawn with Japanese letter forms or a serif font.
_CHINESE_FONTS = ["Microsoft YaHei UI", "PingFang SC", "Noto Sans CJK SC"]


def application() -> QApplication:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    return app


def apply_appearance(preferences: Preferences) -> None:
    app = application()
    chosen = preferences.language
    i18n.set_language(i18n.system_language() if chosen == SYSTEM else chosen)
    _translate_qt(app)
    _choose_fonts(app)
    apply_theme(app, preferences.theme)


def _choose_fonts(app: QApplication) -> None:
    """The language's own font comes first, so that quotation marks have the right width."""
    font = app.font()
    if app.property("systemFont") is None:
        app.setProperty("systemFont", QFontInfo(font).family())
    families = [app.property("systemFont"), *_CHINESE_FONTS]
    if i18n.current_language() == "zh":
        families.append(families.pop(0))
    if font.families() != families:
        font.setFamilies(families)
        app.setFont(font)


def load_qt_chinese(translator: QTranslator) -> bool:
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    return translator.load("qtbase_zh_CN", folder)


def _translate_qt(app: QApplication) -> None:
    """Qt has wording of its own, in standard buttons, file dialogs and context menus."""
    translator = app.findChild(QTranslator)
    if translator is None:
        translator = QTranslator(app)
        load_qt_chinese(translator)
    app.removeTranslator(translator)
    if i18n.current_language() == "zh":
        app.installTranslator(translator)

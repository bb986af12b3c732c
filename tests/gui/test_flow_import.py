import pytest
from PySide6.QtWidgets import QDialog

from tests.workbook.test_flows import PORTUGUESE
from tfls_desktop.gui.flow_import import FlowImportDialog
from tfls_desktop.workbook import load_draft


@pytest.fixture
def dialog(qtbot):
    dialog = FlowImportDialog()
    qtbot.addWidget(dialog)
    dialog.show()
    yield dialog
    dialog.reject()


@pytest.fixture
def load(qtbot, dialog, tmp_path):
    def load(text, said):
        (tmp_path / "flows.csv").write_bytes(text.encode("cp1252"))
        dialog.load(tmp_path / "flows.csv")
        wait_for(qtbot, dialog, said)

    return load


def wait_for(qtbot, dialog, said):
    qtbot.waitUntil(lambda: said in dialog.banner.message.text(), timeout=30_000)


def pick(box, text):
    box.setCurrentText(text)
    box.activated.emit(box.currentIndex())


def test_from_a_file_to_a_saved_workbook(qtbot, dialog, load, tmp_path, monkeypatch):
    assert not dialog.save_button.isEnabled()
    load(PORTUGUESE, "4 rows make 2 shipments")
    assert dialog.file_table.item(0, 3).text() == "São João"
    assert dialog.form.period.currentText() == "59 days, going by Mes_Ano"
    pick(dialog.form.filter_column, "Linha")
    pick(dialog.form.filter_value, "Sul")
    pick(dialog.form.origin_region, "UF_Origem")
    pick(dialog.form.period, "A year")
    wait_for(qtbot, dialog, "2 loading and 1 unloading stations: 708 t in 365 days")
    target = tmp_path / "case.xlsx"
    monkeypatch.setattr("tfls_desktop.gui.flow_import.dialog.choose_target", lambda *_: target)
    with qtbot.waitSignal(dialog.accepted, timeout=30_000):
        dialog.save_button.click()
    rows = load_draft(dialog.saved_path).tables["shipments"]
    assert [(row.get("origin"), row.get("annual_volume")) for row in rows] == [
        ("Vila (AA)", 118),
        ("Vila (BB)", 590),
    ]


def test_what_is_not_guessed_is_asked_for(qtbot, dialog, load):
    load("From;To;Tonnes\n<b>A</b>;B;1.250\n", "Say which period")
    pick(dialog.form.period, "A day")
    wait_for(qtbot, dialog, "could mean")
    assert not dialog.save_button.isEnabled()
    pick(dialog.form.decimal, "1.234,5")
    wait_for(qtbot, dialog, "1,250 t")
    assert dialog.flow_table.item(0, 0).text() == "<b>A</b>"


def test_a_wrong_encoding_can_be_put_right(qtbot, dialog, load):
    load(PORTUGUESE, "4 rows")
    pick(dialog.form.encoding, "utf-8")
    wait_for(qtbot, dialog, "is not text in the encoding")
    assert not dialog.save_button.isEnabled()
    pick(dialog.form.encoding, "cp1252")
    wait_for(qtbot, dialog, "4 rows")


def test_a_failed_save_keeps_the_dialog_open(qtbot, dialog, load, tmp_path):
    load(PORTUGUESE, "4 rows")
    dialog.save(tmp_path / "missing" / "case.xlsx")
    wait_for(qtbot, dialog, "does not exist")
    assert dialog.saved_path is None
    assert dialog.result() != QDialog.DialogCode.Accepted
    assert dialog.save_button.isEnabled()

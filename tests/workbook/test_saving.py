import datetime as dt
import os
import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import PatternFill

from tests.workbook.books import (
    FILES,
    SERVICES_XML,
    add_sheet,
    errors_in,
    make_strict,
    parts_of,
    rewrite,
)
from tfls_desktop.domain.train import Pattern, Train
from tfls_desktop.workbook import (
    NeedsNewName,
    Row,
    SaveError,
    atomic_write,
    blank_draft,
    changed_on_disk,
    load_draft,
    plan_rows,
    read_case,
    save_draft,
    validate,
)

NEW_SHIPMENT = {"name": "=N4 <&>", "origin": "S2", "destination": "T1", "volume": 1 / 3}


def edit(draft, table, index, key, cell):
    draft.tables[table][index] = draft.tables[table][index].edited(key, cell)
    return draft


def assert_saved(draft):
    assert read_case(draft.path) == validate(draft).case
    assert not changed_on_disk(draft)


def with_formula(bench):
    return rewrite(bench.save(), SERVICES_XML, "<v>55</v>", "<f>40+15</f><v>55</v>")


def test_only_the_edited_cell_changes(bench):
    add_sheet(bench.book, "Mine", ["=Shipments!E2*2"])
    bench.book["Shipments"]["E2"].fill = PatternFill("solid", fgColor="FF0000")
    before = parts_of(with_formula(bench))
    draft = edit(load_draft(bench.path), "shipments", 0, "volume", 99.0)
    save_draft(draft)
    after = parts_of(bench.path)
    for part in before.keys() - {"xl/workbook.xml"}:
        assert after[part].replace(b"><v>99<", b' t="n"><v>150<') == before[part]
    assert b'fullCalcOnLoad="1"' in after["xl/workbook.xml"]
    assert_saved(draft)


def test_saving_no_edits_leaves_the_file_alone(bench):
    before = bench.put({"Yards!B2": "3:30"}).save().read_bytes()
    assert save_draft(edit(load_draft(bench.path), "yards", 0, "delay", 3.5)) == ()
    assert bench.path.read_bytes() == before


@pytest.mark.parametrize("variant", [lambda path: path, make_strict])
def test_new_rows_columns_settings_and_sheets(bench, variant):
    bench.book["Shipments"].append(["Total", None, None, None, 200])
    draft = load_draft(variant(bench.save()))
    draft.tables["shipments"].append(Row(NEW_SHIPMENT))
    edit(draft, "shipments", 1, "allowed_trains", "single")
    draft.settings |= {"most_moved": 2.0, "train_size": None}
    draft.tables["current_plan"] = plan_rows([Train(Pattern.SINGLE, "S1", "T1", ("N1",))])
    draft.tables["scenarios"] = [Row({"name": "A", "change": "scale all", "value": 2.0})]
    save_draft(draft)
    assert_saved(draft)
    assert draft.place("shipments", 3, "volume").cell == "E6"


def test_a_deleted_row_keeps_the_users_remark_and_can_be_undone(bench):
    draft = load_draft(bench.put({"Shipments!F1": "Remarks", "Shipments!F4": "ask Li"}).save())
    deleted = draft.tables["shipments"].pop()
    save_draft(draft)
    assert_saved(draft)
    assert openpyxl.load_workbook(bench.path)["Shipments"]["F4"].value == "ask Li"
    draft.tables["shipments"].append(deleted)
    save_draft(draft)
    assert read_case(bench.path) == bench.clean


def test_a_replaced_table_takes_the_same_rows(bench):
    draft = load_draft(bench.path)
    draft.tables["shipments"] = [Row(NEW_SHIPMENT)]
    save_draft(draft)
    assert openpyxl.load_workbook(bench.path)["Shipments"]["A2"].value == NEW_SHIPMENT["name"]
    assert_saved(draft)


def test_figures_are_stored_in_the_units_and_formats_of_the_file(bench):
    bench.put({"Yards!B2": dt.time(3, 30), "Settings!A4": "Time limit (min)", "Settings!B4": 2})
    draft = edit(load_draft(bench.save()), "yards", 0, "delay", 6.0)
    draft.settings["time_limit"] = 300.0
    save_draft(draft)
    book = openpyxl.load_workbook(bench.path)
    assert (book["Yards"]["B2"].value, book["Settings"]["B4"].value) == (dt.time(6), 5)


def test_a_formula_is_replaced_only_under_a_new_name(bench, tmp_path):
    add_sheet(bench.book, "Mine", ["keep me"])
    before = with_formula(bench).read_bytes()
    draft = edit(load_draft(bench.path), "services", 0, "capacity", 70.0)
    with pytest.raises(NeedsNewName, match="Services!C2"):
        save_draft(draft)
    (remark,) = save_draft(draft, tmp_path / "copy.xlsx")
    assert "Services!C2" in str(remark)
    assert bench.path.read_bytes() == before
    assert "Mine" in openpyxl.load_workbook(draft.path).sheetnames
    assert_saved(draft)


def merged(bench):
    bench.book["Shipments"].merge_cells("B2:B3")
    return load_draft(bench.save())


def changed_meanwhile(bench):
    draft = load_draft(bench.path)
    bench.put({"Yards!B2": 9}).save()
    assert changed_on_disk(draft)
    return draft


def old_format(bench):
    return load_draft(shutil.copy(FILES / "untidy.ods", bench.path))


@pytest.mark.parametrize("prepare", [merged, changed_meanwhile, old_format])
def test_what_cannot_be_promised_needs_a_new_name(bench, tmp_path, prepare):
    draft = edit(prepare(bench), "shipments", 1, "origin", "S2")
    before = bench.path.read_bytes()
    with pytest.raises(NeedsNewName):
        save_draft(draft, bench.path)
    (remark,) = save_draft(draft, tmp_path / "copy.xlsx")
    assert "input tables alone" in str(remark)
    assert bench.path.read_bytes() == before
    save_draft(edit(draft, "shipments", 2, "volume", 1.0))
    assert_saved(draft)


def test_macros_are_kept_in_an_xlsm_file(bench, tmp_path):
    kind = "openxmlformats-officedocument.spreadsheetml.sheet.main"
    rewrite(bench.path, "[Content_Types].xml", kind, "ms-excel.sheet.macroEnabled.main")
    draft = edit(load_draft(bench.path), "yards", 0, "delay", 6.0)
    save_draft(draft, tmp_path / "copy.xlsm")
    assert b"macroEnabled" in parts_of(draft.path)["[Content_Types].xml"]
    assert_saved(draft)


def test_a_fault_stays_a_fault_in_a_fresh_file(bench, tmp_path):
    draft = load_draft(bench.put({"Services!C1": "Capacity (trains/day)"}).save())
    bench.path.unlink()
    save_draft(draft, tmp_path / "copy.xlsx")
    assert errors_in(draft.path)[0].startswith("Services!C2: ")


def test_a_new_case_needs_a_name_that_excel_will_open(tmp_path):
    with pytest.raises(NeedsNewName):
        save_draft(blank_draft())
    with pytest.raises(SaveError, match=r"ends in \.xlsx"):
        save_draft(blank_draft(), tmp_path / "case.xls")


def test_a_target_open_in_excel_is_left_whole(tmp_path, monkeypatch):
    def locked(self, target):
        raise PermissionError

    target = tmp_path / "report.xlsx"
    target.write_text("old")
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(SaveError, match="open in Excel"), atomic_write(target) as temporary:
        temporary.write_text("new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name == "nt", reason="Windows locks the file itself")
def test_a_lock_file_shows_that_the_target_is_open(bench):
    bench.path.with_name(f"~${bench.path.name}").touch()
    with pytest.raises(SaveError, match="open in Excel"):
        save_draft(edit(load_draft(bench.path), "yards", 0, "delay", 6.0))


def test_an_old_lock_file_stops_nothing(bench):
    lock = bench.path.with_name(f"~${bench.path.name}")
    lock.touch()
    os.utime(lock, (1e9, 1e9))
    save_draft(edit(load_draft(bench.path), "yards", 0, "delay", 6.0))
    assert read_case(bench.path).yard["K1"].delay == 6


def test_a_row_saved_below_a_total_is_pointed_out(bench):
    bench.book["Shipments"].append(["Total", None, None, None, 200])
    bench.save()
    draft = load_draft(bench.path)
    assert save_draft(edit(draft, "shipments", 0, "volume", 140.0)) == ()
    draft.tables["shipments"].append(Row({"origin": "S2", "destination": "T1", "volume": 5.0}))
    (remark,) = save_draft(draft)
    assert "Shipments!A6" in str(remark)
    assert len(read_case(bench.path).shipments) == 4


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(SaveError, match="does not exist"), atomic_write(tmp_path / "no" / "a.xlsx"):
        pass

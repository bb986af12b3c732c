import gc
import threading

import pytest
from PySide6.QtCore import QEvent

from tests.gui.desk import PRINTED_PLAN, Answers, Desk
from tfls_desktop.gui.state.preferences import HOME_VARIABLE
from tfls_desktop.gui.widgets import dialogs


@pytest.fixture
def answers(monkeypatch):
    answers = Answers()
    monkeypatch.setattr(dialogs, "ask", answers.ask)
    monkeypatch.setattr(dialogs, "choose_target", answers.choose_path)
    monkeypatch.setattr(dialogs, "choose_workbook", answers.choose_path)
    yield answers
    assert answers.next == []


@pytest.fixture
def new_desk(qtbot, qapp, tmp_path, monkeypatch, answers):
    monkeypatch.setenv(HOME_VARIABLE, str(tmp_path / "home"))
    desks = []

    def make():
        desks.append(Desk(qtbot, tmp_path))
        return desks[-1]

    # As in the program, widgets must not be collected on a worker thread.
    gc.disable()
    yield make
    while desks:
        desks.pop().leave()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()
    assert [thread for thread in threading.enumerate() if thread.name == "tfls-task"] == []


@pytest.fixture
def desk(new_desk):
    return new_desk()


@pytest.fixture
def paper(desk):
    desk.open_case("paper-base")
    return desk


@pytest.fixture
def printed_plan(paper):
    paper.paste("current_plan", 0, "pattern", PRINTED_PLAN)
    paper.click("Evaluate the current plan")
    return paper

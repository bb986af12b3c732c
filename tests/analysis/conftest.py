import pytest

from tests.analysis.small_cases import best_plan


@pytest.fixture
def brute_force_solver(monkeypatch):
    monkeypatch.setattr("tfls_desktop.solver.solve", best_plan)

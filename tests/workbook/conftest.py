import pytest

from tests.workbook.books import Bench


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)

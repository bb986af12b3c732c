from hypothesis import given
from hypothesis import strategies as st

from tfls_desktop.gui.tables.clipboard import from_text, to_html, to_text


@given(st.lists(st.lists(st.text('a"\t\n 车,'), min_size=1, max_size=3), min_size=1, max_size=3))
def test_what_is_copied_is_pasted_back(rows):
    assert from_text(to_text(rows)) == rows


def test_excel_text():
    assert from_text('S1\t"K1\nK2"\r\n\t5\r\n') == [["S1", "K1\nK2"], ["", "5"]]
    assert from_text('"Old" yard\t3\r\n') == [['"Old" yard', "3"]]


def test_names_that_excel_would_change_are_copied_as_text():
    assert to_html([["S1", "-1,250.50", "+3.00", "0.5", "-", "12"]]) is None
    html = to_html([["=1+1", "+K<b>", "@A", "0105", "1-2", "35"]])
    assert html.count("mso-number-format") == 5
    assert "+K&lt;b&gt;</td>" in html and "<td>35</td>" in html

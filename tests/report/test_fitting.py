from tfls_desktop.i18n import language
from tfls_desktop.report.excel.fitting import count_lines


def test_latin_names_get_more_room_in_the_chinese_font():
    name = "Maringa (PR) to D Pedro II"
    assert count_lines(name, 28) == 1
    with language("zh"):
        assert count_lines(name, 27) == 2
    assert count_lines(name, 27) == 1

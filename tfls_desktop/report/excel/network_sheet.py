"""The network diagram as a native scatter chart: sharp at any zoom, in the reader's own fonts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import ceil
from typing import Any

from tfls_desktop.domain.train import Pattern
from tfls_desktop.i18n import tr
from tfls_desktop.report.colours import FULL_COLOUR, PATTERN_COLOURS
from tfls_desktop.report.excel.charts import chart_font
from tfls_desktop.report.excel.sheet import Sheet
from tfls_desktop.report.excel.styles import Styles
from tfls_desktop.report.network import Diagram, Link
from tfls_desktop.report.network.curves import Point, polyline
from tfls_desktop.report.network.labels import Role, full_mark, unserved_mark
from tfls_desktop.report.network.layout import BAR_WIDTH, YARD_RADIUS
from tfls_desktop.workbook.writing.house_style import GREY, NAVY

_POINTS_A_PIXEL = 0.75
_LEGEND_HEIGHT = 36
_COLUMN_WIDTH, _COLUMN_PIXELS, _ROW_PIXELS = 10, 75, 20
# Curves get coarser beyond this, so that a large diagram is still quick to write and to open.
_MOST_POINTS = 12_000
_NO_LINE = {"none": True}
_SIDES = {Role.LOADING: "left", Role.UNLOADING: "right"}


def write_network(book: Any, styles: Styles, diagram: Diagram) -> None:
    columns = ceil(diagram.width / _COLUMN_PIXELS)
    height = diagram.height + _LEGEND_HEIGHT
    sheet = Sheet(book, styles, tr("Network"), [_COLUMN_WIDTH] * columns)
    sheet.title(
        tr("Network"),
        tr(
            "Wider lines carry more cars, and figures are cars a day. Pale lines are cars on their "
            "way to or from a train. Where stations are many they are grouped; the window shows "
            "each one."
        ),
    )
    plot = _Plot(sheet, diagram, columns + 1)
    plot.add_legend()
    plot.add_links()
    plot.add_nodes()
    plot.add_labels()
    plot.finish(height)
    sheet.page.insert_chart(sheet.row, 0, plot.chart, {"description": tr("Network")})
    sheet.page.print_area(0, 0, sheet.row + ceil(height / _ROW_PIXELS), columns - 1)
    sheet.page.fit_to_pages(1, 1)
    (sheet.page.set_landscape if diagram.width > height else sheet.page.set_portrait)()


class _Plot:
    """The points go into two hidden columns, with a blank row wherever a line breaks."""

    def __init__(self, sheet: Sheet, diagram: Diagram, column: int) -> None:
        self.chart = sheet.book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        self._sheet, self._diagram, self._column = sheet, diagram, column
        self._row = sheet.row
        self._unnamed: list[int] = []
        self._count = 0
        sheet.page.set_column(column, column + 1, None, None, {"hidden": True})

    def add_legend(self) -> None:
        """Series of one point each, there to put a line of even width in the legend."""
        for pattern, colour in PATTERN_COLOURS.items():
            self._add([[(0.0, 0.0)]], name=str(pattern.label), line=_line(colour, 4.0))

    def add_links(self) -> None:
        links = self._diagram.links
        segments = sum(len(link.curve) + 1 for link in links)
        steps = max(2, min(14, _MOST_POINTS // max(1, segments)))
        alike: dict[tuple[Pattern, bool, float], list[Link]] = defaultdict(list)
        for link in links:
            alike[link.pattern, link.local, round(link.width)].append(link)
        for (pattern, local, width), group in alike.items():
            line = _line(PATTERN_COLOURS[pattern], width) | {"transparency": 68 if local else 15}
            self._add([_trimmed(link, steps) for link in group], line=line)

    def add_nodes(self) -> None:
        nodes = self._diagram.nodes
        stations = [node for node in nodes if not node.tier.is_yard]
        bars = [[(n.x, n.y - n.height / 2), (n.x, n.y + n.height / 2)] for n in stations]
        self._add(bars, line=_line(NAVY, BAR_WIDTH))
        yards = [(node.x, node.y) for node in nodes if node.tier.is_yard]
        self._add([yards], marker=_marker("circle", 1.8 * YARD_RADIUS, NAVY))
        self._add([yards], marker=_marker("circle", YARD_RADIUS, "#ffffff"))
        full = [full_mark(link) for link in self._diagram.links if link.full]
        self._add([full], name=tr("Full service"), marker=_marker("diamond", 12, FULL_COLOUR))
        unserved = [unserved_mark(node) for node in nodes if node.unserved]
        marker = _marker("triangle", 11, FULL_COLOUR)
        self._add([unserved], name=tr("Has unserved cars"), marker=marker)

    def add_labels(self) -> None:
        for role in Role:
            labels = [label for label in self._diagram.labels if label.role is role]
            # XlsxWriter takes a label such as "Main!A1" for a reference; U+01C3 looks the same.
            texts = [{"value": label.text.replace("!", "ǃ")} for label in labels]
            heading = role is Role.HEADING
            style = {
                "value": True,
                "custom": texts,
                "position": _SIDES.get(role, "center"),
                "font": chart_font(9, GREY if heading else NAVY, bold=heading),
            }
            if role is Role.VOLUME:
                style["fill"] = {"color": "#ffffff"}
            self._add([[(label.x, label.y) for label in labels]], data_labels=style)

    def finish(self, height: float) -> None:
        chart, diagram = self.chart, self._diagram
        hidden = {"visible": False, "min": 0, "major_gridlines": {"visible": False}}
        chart.set_x_axis(hidden | {"max": diagram.width})
        chart.set_y_axis(hidden | {"max": diagram.height, "reverse": True})
        area = {"x": 0.001, "y": 0.001, "width": 0.998, "height": diagram.height / height}
        chart.set_plotarea({"layout": area})
        chart.set_chartarea({"border": _NO_LINE})
        chart.set_title({"none": True})
        chart.set_legend(
            {"position": "bottom", "font": chart_font(), "delete_series": self._unnamed}
        )
        chart.set_size({"width": round(diagram.width), "height": round(height)})
        chart.show_hidden_data()

    def _add(self, lines: Iterable[Sequence[Point]], **style: object) -> None:
        page, first = self._sheet.page, self._row
        for points in filter(None, lines):
            for x, y in points:
                page.write_number(self._row, self._column, round(x, 1))
                page.write_number(self._row, self._column + 1, round(y, 1))
                self._row += 1
            self._row += 1
        if self._row == first:
            return
        xs, ys = (
            [self._sheet.name, first, column, self._row - 2, column]
            for column in (self._column, self._column + 1)
        )
        plain = {"categories": xs, "values": ys, "line": _NO_LINE, "marker": {"type": "none"}}
        self.chart.add_series(plain | style)
        if "name" not in style:
            self._unnamed.append(self._count)
        self._count += 1


def _trimmed(link: Link, steps: int) -> list[Point]:
    """A chart's lines end in round caps, which would stick out beyond the stations."""
    first, *middle, last = polyline(link.curve, steps)
    cap = link.width / 2
    backwards = cap if link.source.tier is link.target.tier else -cap
    return [(first[0] + cap, first[1]), *middle, (last[0] + backwards, last[1])]


def _line(colour: str, pixels: float) -> dict[str, object]:
    return {"color": colour, "width": pixels * _POINTS_A_PIXEL}


def _marker(shape: str, pixels: float, colour: str) -> dict[str, object]:
    size = round(pixels * _POINTS_A_PIXEL)
    return {"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}}

"""Draws a diagram with QPainter, alike for the screen, a PNG and an SVG."""

from collections.abc import Iterator, Set
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from tfls_desktop.gui.widgets.theme import Colours
from tfls_desktop.report.colours import FULL_COLOUR, PATTERN_COLOURS
from tfls_desktop.report.network import Diagram, Link, Node
from tfls_desktop.report.network.labels import Label, Role, full_mark, unserved_mark
from tfls_desktop.report.network.layout import BAR_WIDTH, YARD_RADIUS

TRAIN_OPACITY, LOCAL_OPACITY = 0.85, 0.35

_LEAST_CHOSEN_WIDTH = 2.5
_FONT_PIXELS = 12
_DIMMED = 0.16
_DIAMOND = ((0, -6), (6, 0), (0, 6), (-6, 0))
_TRIANGLE = ((0, -5), (5.5, 5), (-5.5, 5))
# Where a label's point lies within its box, as a share of its width, if not in the middle.
_ANCHORS = {Role.LOADING: 1.0, Role.UNLOADING: 0.0}


def diagram_font(base: QFont, *, bold: bool = False) -> QFont:
    font = QFont(base)
    font.setPixelSize(_FONT_PIXELS)
    font.setBold(bold)
    # Hinted letters change their spacing from one zoom to the next.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def label_box(label: Label, metrics: QFontMetricsF) -> QRectF:
    width, height = metrics.horizontalAdvance(label.text) + 6, _FONT_PIXELS + 3
    return QRectF(
        label.x - _ANCHORS.get(label.role, 0.5) * width, label.y - height / 2, width, height
    )


def draw_full_mark(painter: QPainter, x: float, y: float, colours: Colours) -> None:
    _draw_shape(painter, _DIAMOND, x, y, colours)


def draw_unserved_mark(painter: QPainter, x: float, y: float, colours: Colours) -> None:
    _draw_shape(painter, _TRIANGLE, x, y, colours)


def _draw_shape(
    painter: QPainter, shape: tuple[tuple[float, float], ...], x: float, y: float, colours: Colours
) -> None:
    painter.setPen(QPen(QColor(colours.card), 1.2))
    painter.setBrush(QColor(FULL_COLOUR))
    painter.drawPolygon([QPointF(x + dx, y + dy) for dx, dy in shape])


@dataclass(frozen=True, slots=True)
class Picture:
    """A diagram with its look. Whatever carries none of the `selected` trains is dimmed."""

    diagram: Diagram
    colours: Colours
    font: QFont
    selected: Set[int] = frozenset()

    def draw_links(self, painter: QPainter, visible: QRectF | None = None) -> Iterator[None]:
        """Pauses after each line, so that the screen can take a large diagram in slices."""
        for link in sorted(self.diagram.links, key=self._stands_out):
            path = _path(link)
            bounds = path.controlPointRect().adjusted(0, -link.width, 0, link.width)
            if visible is None or bounds.intersects(visible):
                colour = QColor(PATTERN_COLOURS[link.pattern])
                strength = (
                    (0.55 if self.selected else LOCAL_OPACITY) if link.local else TRAIN_OPACITY
                )
                chosen = bool(self.selected) and self._stands_out(link)
                width = max(link.width, _LEAST_CHOSEN_WIDTH) if chosen else link.width
                colour.setAlphaF(strength if self._stands_out(link) else strength * _DIMMED)
                pen = QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap)
                painter.strokePath(path, pen)
                yield

    def draw_marks(self, painter: QPainter) -> None:
        """Everything that lies on top of the lines."""
        for link in self.diagram.links:
            if link.full and self._stands_out(link):
                draw_full_mark(painter, *full_mark(link), self.colours)
        for node in self.diagram.nodes:
            self._draw_node(painter, node)
        plain, bold = diagram_font(self.font), diagram_font(self.font, bold=True)
        for label in self.diagram.labels:
            painter.setFont(bold if label.role is Role.HEADING else plain)
            self._draw_label(painter, label)

    def _stands_out(self, item: Node | Link) -> bool:
        return not self.selected or not self.selected.isdisjoint(item.trains)

    def _ink(self, item: Node | Link | None) -> QColor:
        return QColor(self.colours.text if item and self._stands_out(item) else self.colours.muted)

    def _draw_node(self, painter: QPainter, node: Node) -> None:
        ink, centre = self._ink(node), QPointF(node.x, node.y)
        if node.tier.is_yard:
            painter.setPen(QPen(ink, 1.5))
            painter.setBrush(QColor(self.colours.card))
            painter.drawEllipse(centre, YARD_RADIUS, YARD_RADIUS)
            painter.setBrush(ink)
            painter.drawEllipse(centre, YARD_RADIUS / 2.6, YARD_RADIUS / 2.6)
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(ink)
            painter.drawRoundedRect(node_box(node), 1.5, 1.5)
        if node.unserved:
            draw_unserved_mark(painter, *unserved_mark(node), self.colours)

    def _draw_label(self, painter: QPainter, label: Label) -> None:
        if isinstance(label.owner, Link) and not self._stands_out(label.owner):
            return
        box = label_box(label, QFontMetricsF(painter.font()))
        if label.role in (Role.YARD, Role.VOLUME):
            backing = QColor(self.colours.card)
            backing.setAlphaF(0.85)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(backing)
            painter.drawRoundedRect(box, 4, 4)
        painter.setPen(self._ink(label.owner))
        painter.drawText(QPointF(box.left() + 3, box.bottom() - 3.2), label.text)


def node_box(node: Node) -> QRectF:
    width = 2 * YARD_RADIUS if node.tier.is_yard else BAR_WIDTH
    return QRectF(node.x - width / 2, node.y - node.height / 2, width, node.height)


def _path(link: Link) -> QPainterPath:
    path = QPainterPath(QPointF(*link.curve[0][0]))
    for _, first, second, end in link.curve:
        path.cubicTo(*first, *second, *end)
    return path

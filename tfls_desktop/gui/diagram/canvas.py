"""The part of the diagram that zooms, pans and takes clicks and keys."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QFrame, QGraphicsScene, QGraphicsView, QToolTip

from tfls_desktop.gui.diagram.line_layer import LineLayer
from tfls_desktop.gui.diagram.painting import Picture, diagram_font, node_box
from tfls_desktop.gui.diagram.picking import describe_item, item_at, neighbour
from tfls_desktop.gui.widgets.plain import tooltip
from tfls_desktop.gui.widgets.theme import colours
from tfls_desktop.i18n import tr
from tfls_desktop.report.network import Diagram, Link, Node
from tfls_desktop.report.network.graph import Graph
from tfls_desktop.report.network.layout import lay_out

ZOOM_STEP = 1.25
_MOST_ZOOM = 8.0
_REACH_PIXELS = 4.0
_LEAST_ROOM = 160
_RESIZE_PAUSE_MS = 80
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class Canvas(QGraphicsView):
    """The scene stays empty: the view only keeps the zoom, the scroll bars and the dragging."""

    picked = Signal(list)
    opened = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._graph = Graph([], [])
        self.diagram: Diagram = lay_out(self._graph)
        self.selected: frozenset[int] = frozenset()
        self._current: Node | None = None
        self._layer: LineLayer | None = None
        self._pressed_at = QPoint()
        self._zoomed = False
        self._resized = QTimer(self, singleShot=True, interval=_RESIZE_PAUSE_MS)
        self._resized.timeout.connect(self.fit)
        self.setScene(QGraphicsScene(self))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setAccessibleName(tr("Network"))

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    @property
    def finished(self) -> bool:
        """Whether every line is on screen."""
        return self._layer is not None and self._layer.finished

    def show_graph(self, graph: Graph) -> None:
        self._graph, self._current = graph, None
        self.fit()

    def fit(self) -> None:
        """Lay the diagram out for the room there is, and show its whole width from the top."""
        self._resized.stop()
        room = self.maximumViewportSize()
        width = max(_LEAST_ROOM, room.width() - self.verticalScrollBar().sizeHint().width() - 4)
        self.diagram = lay_out(self._graph, (width, max(_LEAST_ROOM, room.height() - 4)))
        self.setSceneRect(0, 0, self.diagram.width, self.diagram.height)
        scale = width / self.diagram.width
        self.setTransform(QTransform.fromScale(scale, scale))
        self.verticalScrollBar().setValue(0)
        self._zoomed, self._layer = False, None
        self.viewport().update()

    def zoom_by(self, factor: float, around: QPoint | None = None) -> None:
        """Zoom about a point of the viewport, out no further than shows everything."""
        around = around or self.viewport().rect().center()
        room, diagram = self.maximumViewportSize(), self.diagram
        whole = 0.98 * min(room.width() / diagram.width, room.height() / diagram.height)
        scale = min(_MOST_ZOOM, max(whole, self.zoom * factor))
        anchor = self.mapToScene(around)
        self.setTransform(QTransform.fromScale(scale, scale))
        drift = self.mapFromScene(anchor) - around
        self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() + drift.x())
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() + drift.y())
        self._zoomed = True

    def select(self, trains: Iterable[int]) -> None:
        self.selected = frozenset(trains)
        self.viewport().update()

    def reveal_selection(self) -> None:
        area = QRectF()
        for node in self.diagram.nodes:
            if not self.selected.isdisjoint(node.trains):
                area |= node_box(node)
        visible = self.mapToScene(self.viewport().rect()).boundingRect()
        if not area.isNull() and not visible.intersects(area):
            self.ensureVisible(area)

    def paintEvent(self, event: QPaintEvent) -> None:
        viewport, transform = self.viewport(), self.viewportTransform()
        picture = Picture(self.diagram, colours(), self.font(), self.selected)
        wanted = picture, transform, viewport.size(), viewport.devicePixelRatioF()
        if self._layer is None or not self._layer.shows(*wanted):
            self._layer = LineLayer(*wanted)
        if not self._layer.finished:
            self._layer.draw_more()
            QTimer.singleShot(0, viewport, viewport.update)
        with QPainter(viewport) as painter:
            painter.drawImage(0, 0, self._layer.image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not self.diagram.nodes:
                painter.setPen(QColor(picture.colours.muted))
                painter.drawText(
                    viewport.rect(), Qt.AlignmentFlag.AlignCenter, tr("No cars to show.")
                )
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(QPen(QColor(picture.colours.accent), 2))
            if self.hasFocus() and self._current is None:
                painter.drawRect(viewport.rect())
            painter.setTransform(transform)
            if self.hasFocus() and self._current:
                painter.drawRoundedRect(node_box(self._current).adjusted(-4, -4, 4, 4), 5, 5)
            picture.draw_marks(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if not self._zoomed:
            self._resized.start()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position().toPoint())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        at = event.position().toPoint()
        dragged = (at - self._pressed_at).manhattanLength() >= QApplication.startDragDistance()
        if event.button() == Qt.MouseButton.LeftButton and not dragged:
            self._pick(self._item_at(at))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        item = self._item_at(event.position().toPoint())
        # The release that follows would otherwise pick from the new diagram.
        self._pressed_at = QPoint(-100, -100)
        if isinstance(item, Node):
            self.opened.emit(item)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in _ARROWS and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._pick(neighbour(self.diagram, self._current, *_ARROWS[key]))
            if self._current:
                self.ensureVisible(node_box(self._current))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._current:
            self.opened.emit(self._current)
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal):
            self.zoom_by(ZOOM_STEP)
        elif key == Qt.Key.Key_Minus:
            self.zoom_by(1 / ZOOM_STEP)
        elif key in (Qt.Key.Key_0, Qt.Key.Key_Home):
            self.fit()
        elif key == Qt.Key.Key_Escape and (self.selected or self._current):
            self._pick(None)
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            item = self._item_at(event.pos())
            QToolTip.showText(event.globalPos(), tooltip(describe_item(item) if item else ""), self)
            return True
        return super().viewportEvent(event)

    def _item_at(self, point: QPoint) -> Node | Link | None:
        metrics = QFontMetricsF(diagram_font(self.font()))
        at = self.viewportTransform().inverted()[0].map(QPointF(point))
        return item_at(self.diagram, at, metrics, _REACH_PIXELS / self.zoom)

    def _pick(self, item: Node | Link | None) -> None:
        self._current = item if isinstance(item, Node) else None
        self.setAccessibleDescription(describe_item(item) if item else "")
        self.select(item.trains if item else ())
        self.picked.emit(sorted(self.selected))

"""The small live chart of a solve: the best plan coming down, and the best possible going up."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from tfls_desktop.gui.widgets.theme import colours
from tfls_desktop.i18n import tr

_INSET = 4

Series = list[tuple[float, float]]


class ProgressChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.best: Series = []
        self.bound: Series = []
        self._seconds = 0.0
        self.setFixedSize(220, 52)
        self.setAccessibleName(tr("Best plan over time"))

    def show_series(self, best: Series, bound: Series, seconds: float) -> None:
        """Each series lists the (seconds, car-hours) at which it changed."""
        self.best, self.bound, self._seconds = best, bound, seconds
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        used = colours()
        with QPainter(self) as painter:
            painter.setPen(QColor(used.border))
            painter.drawLine(self.rect().bottomLeft(), self.rect().bottomRight())
            painter.drawLine(self.rect().bottomLeft(), self.rect().topLeft())
            if not self.best:
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for series, colour, dashes in (
                (self.bound, used.good, Qt.PenStyle.DashLine),
                (self.best, used.accent, Qt.PenStyle.SolidLine),
            ):
                if series:
                    painter.setPen(QPen(QColor(colour), 2, dashes))
                    painter.drawPolyline(self._steps(series))

    def _steps(self, series: Series) -> list[QPointF]:
        latest = self.best[-1][1]
        # A poor first plan or a weak first bound would flatten everything after it.
        high = min(max(value for _, value in self.best), latest * 1.25)
        low = min(value for _, value in self.best + self.bound[-1:])
        span = max(high - low, latest * 0.002, 1e-9) * 1.15
        width, height = self.width() - 2 * _INSET, self.height() - 2 * _INSET
        began = self.best[0][0]
        points = []
        ends = [seconds for seconds, _ in series[1:]] + [self._seconds]
        for (start, value), end in zip(series, ends, strict=True):
            y = _INSET + height * min(1.0, max(0.0, (high - value) / span))
            points += [
                QPointF(_INSET + width * (seconds - began) / max(self._seconds - began, 1e-9), y)
                for seconds in (start, end)
            ]
        return points

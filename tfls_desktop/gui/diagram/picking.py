"""Finding a diagram's nodes and lines by pointer or by arrow key, and saying what they are."""

from math import hypot, inf

from PySide6.QtCore import QPointF
from PySide6.QtGui import QFontMetricsF

from tfls_desktop.analysis.wording import some
from tfls_desktop.domain.audit import arrow
from tfls_desktop.gui.diagram.painting import label_box, node_box
from tfls_desktop.i18n import tr
from tfls_desktop.report.network import Diagram, Link, Node
from tfls_desktop.report.network.curves import Curve, point_at

_MOST_NAMED = 8
_HALVINGS = 12
_BOW_STEPS = 40


def item_at(
    diagram: Diagram, at: QPointF, metrics: QFontMetricsF, reach: float
) -> Node | Link | None:
    """The node or name under a point, else the nearest line within `reach`."""
    x, y = at.x(), at.y()
    for label in diagram.labels:
        if label.owner and abs(label.y - y) < 20 and label_box(label, metrics).contains(at):
            return label.owner
    for node in diagram.nodes:
        if abs(node.x - x) < 20 and node_box(node).adjusted(-2, -2, 2, 2).contains(at):
            return node
    gaps = {link: _distance(link.curve, x, y, reach) - link.width / 2 for link in diagram.links}
    near = (link for link, gap in gaps.items() if gap <= reach)
    return min(near, key=lambda link: (max(0.0, gaps[link]), link.local, link.width), default=None)


def _distance(curve: Curve, x: float, y: float, reach: float) -> float:
    for segment in curve:
        xs, ys = zip(*segment, strict=True)
        if not (min(xs) <= x <= max(xs) and min(ys) - 3 * reach <= y <= max(ys) + 3 * reach):
            continue
        if xs[0] == xs[-1]:
            points = (point_at(curve, step / _BOW_STEPS) for step in range(_BOW_STEPS + 1))
            return min(hypot(px - x, py - y) for px, py in points)
        low, high = 0.0, 1.0
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (middle, high) if point_at((segment,), middle)[0] < x else (low, middle)
        (x0, y0), (x1, y1) = point_at((segment,), low), point_at((segment,), high)
        return abs(y0 - y) * (x1 - x0) / hypot(x1 - x0, y1 - y0)
    return inf


def neighbour(diagram: Diagram, node: Node | None, across: int, down: int) -> Node | None:
    """The next node in a direction; with no node to start from, the top left one."""
    if node is None:
        return min(diagram.nodes, key=lambda other: (other.tier, other.y), default=None)
    ahead = (
        other
        for other in diagram.nodes
        if (other.tier - node.tier) * across > 0
        or (other.tier is node.tier and (other.y - node.y) * down > 0)
    )
    return min(ahead, key=lambda o: (abs(o.tier - node.tier), abs(o.y - node.y)), default=node)


def describe_item(item: Node | Link) -> str:
    numbers = some([str(train + 1) for train in sorted(item.trains)], _MOST_NAMED)
    lines = [item.label] if isinstance(item, Node) else [_link_title(item)]
    if isinstance(item, Node) and len(item.members) > 1:
        lines.append(str(some(item.members, _MOST_NAMED)))
    if item.trains:
        lines.append(tr("{cars} cars/day on train {numbers}", cars=item.cars, numbers=numbers))
    if isinstance(item, Link) and item.full:
        lines.append(tr("Full service"))
    if isinstance(item, Node) and item.unserved:
        lines.append(tr("{cars} cars/day unserved", cars=item.unserved))
    if isinstance(item, Node) and not item.tier.is_yard:
        lines.append(tr("Double-click or press Enter to show only these cars."))
    return "\n".join(lines)


def _link_title(link: Link) -> str:
    kind = tr("To or from a train") if link.local else link.pattern.label
    return tr("{label}: {value}", label=kind, value=arrow(link.source.label, link.target.label))

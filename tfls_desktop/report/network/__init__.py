"""The network diagram as plain geometry, which the window and the Excel report each draw."""

from tfls_desktop.domain.plan import Plan
from tfls_desktop.report.network.graph import Link, Node, Tier, View, build_graph
from tfls_desktop.report.network.layout import Diagram, lay_out

__all__ = ["Diagram", "Link", "Node", "Tier", "View", "draw_network"]


def draw_network(plan: Plan, view: View | None = None) -> Diagram:
    """The diagram at a size of its own, as for a page."""
    return lay_out(build_graph(plan, view or View()))

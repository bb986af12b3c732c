"""The network diagram of a plan."""

from tfls_desktop.gui.diagram.widget import NetworkDiagram

__all__ = ["NetworkDiagram"]

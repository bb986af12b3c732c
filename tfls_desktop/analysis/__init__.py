"""Questions about a plan: what it changes, why it is as it is, and what would improve it."""

from tfls_desktop.analysis.bottlenecks import EXTRA_CARS, Bottleneck, find_bottlenecks
from tfls_desktop.analysis.changes import Changes, ShipmentChange, changes_from_current, compare
from tfls_desktop.analysis.current import adopt, broken_rules, evaluate
from tfls_desktop.analysis.loads import (
    Headroom,
    ServiceLoad,
    StationLoad,
    headroom,
    service_loads,
    station_loads,
)
from tfls_desktop.analysis.moves import Move, Moves
from tfls_desktop.analysis.reasons import Unserved, explain_unserved
from tfls_desktop.analysis.resolving import Step
from tfls_desktop.analysis.scenarios import ScenarioResult, apply_scenario, solve_scenarios

__all__ = [
    "EXTRA_CARS",
    "Bottleneck",
    "Changes",
    "Headroom",
    "Move",
    "Moves",
    "ScenarioResult",
    "ServiceLoad",
    "ShipmentChange",
    "StationLoad",
    "Step",
    "Unserved",
    "adopt",
    "apply_scenario",
    "broken_rules",
    "changes_from_current",
    "compare",
    "evaluate",
    "explain_unserved",
    "find_bottlenecks",
    "headroom",
    "service_loads",
    "solve_scenarios",
    "station_loads",
]

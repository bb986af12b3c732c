"""The rules and limits that apply to a whole case."""

from dataclasses import dataclass
from enum import StrEnum


class Supply(StrEnum):
    """How empty cars reach the stations of one train."""

    SEQUENTIAL = "sequential"
    SIMULTANEOUS = "simultaneous"


class DelayAt(StrEnum):
    FIRST = "first"
    LAST = "last"
    BOTH = "both"


@dataclass(frozen=True, slots=True)
class Settings:
    """Volumes are cars a day, and None means no limit."""

    train_size: float = 50.0
    payload: float = 60.0
    supply: Supply = Supply.SEQUENTIAL
    single_minimum: float = 0.0
    multi_minimum: float = 0.0
    multi_most_shipments: int | None = None
    direct_fewest_shipments: int = 2
    delay_at: DelayAt = DelayAt.LAST
    most_moved: int | None = None
    time_limit: float = 60.0
    gap_percent: float = 0.0

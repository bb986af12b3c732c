"""What a running solve reports."""

from dataclasses import dataclass

from tfls_desktop.domain.plan import relative_gap


@dataclass(frozen=True, slots=True)
class Progress:
    """The best plan so far. `lower_bound` holds for any plan that serves as many cars."""

    seconds: float
    car_hours: float
    lower_bound: float | None
    unserved_cars: float

    @property
    def gap(self) -> float | None:
        return relative_gap(self.car_hours, self.lower_bound)

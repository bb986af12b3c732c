"""How long `solve` takes to return after Stop, pressed at various moments.

python -m benchmarks.stopping district-200 district-5000 --after 0.1 1 5
"""

import argparse
from threading import Event, Timer
from time import monotonic

from benchmarks.generate import generate
from tfls_desktop import Case, solve


def seconds_to_stop(case: Case, after: float) -> float:
    stop = Event()
    timer, started = Timer(after, stop.set), monotonic()
    timer.start()
    solve(case, time_limit=after + 60, stop=stop)
    timer.cancel()
    return max(0.0, monotonic() - started - after)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", metavar="CASE", help="a generated case's name")
    parser.add_argument("--after", nargs="+", type=float, default=[0.1, 1, 5], metavar="S")
    arguments = parser.parse_args()
    for name in arguments.cases:
        case = generate(name, seed=1)
        for after in arguments.after:
            print(f"{name}, Stop at {after:g} s: {seconds_to_stop(case, after):.2f} s", flush=True)


if __name__ == "__main__":
    main()

"""Time and memory to read and check workbooks, from 500 shipments to beyond the limit.

    python benchmarks/reading.py [WORKBOOK ...]

Each file is read in a fresh process, so the figures include loading openpyxl.
"""

import multiprocessing
import random
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from tfls_desktop.domain.problems import InputError
from tfls_desktop.workbook import draft_from_case, example_case, load_draft, validate
from tfls_desktop.workbook.writing.template import write_workbook

SIZES = (500, 5_000, 20_000, 50_000, 100_000)


def write_case(path: Path, size: int) -> Path:
    chance, case = random.Random(size), example_case("coal-district")
    shipments = tuple(
        replace(chance.choice(case.shipments), name=f"F{n}", volume=chance.randint(10, 900) / 10)
        for n in range(size)
    )
    write_workbook(path, draft_from_case(replace(case, shipments=shipments)))
    return path


def peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**20


def measure(path: Path) -> str:
    started = time.perf_counter()
    try:
        draft = load_draft(path)
    except InputError:
        seconds = time.perf_counter() - started
        return f"| {path.stem} | refused | {seconds:.2f} | | {peak_megabytes():.0f} |"
    loaded = time.perf_counter()
    validate(draft)
    seconds = f"{loaded - started:.2f} | {time.perf_counter() - loaded:.2f}"
    return (
        f"| {path.stem} | {len(draft.tables['shipments']):,} | {seconds} | {peak_megabytes():.0f} |"
    )


def main() -> None:
    print(
        "| Workbook | Shipments | Read (s) | Check (s) | Peak memory (MB) |\n|---|---|---|---|---|"
    )
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, context.Pool(1, maxtasksperchild=1) as pool:
        made = (pool.apply(write_case, (Path(folder, f"made-{n}.xlsx"), n)) for n in SIZES)
        for path in [Path(name) for name in sys.argv[1:]] or made:
            print(pool.apply(measure, (path,)), flush=True)


if __name__ == "__main__":
    main()

"""Times a command and follows the memory of all its processes, under a watchdog."""

import subprocess
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from threading import Event, Thread
from time import perf_counter

import psutil

_SAMPLE_SECONDS = 0.1


@dataclass
class Measured:
    """`lines` is standard error, each line with the seconds at which it came."""

    lines: list[tuple[float, str]]
    seconds: float = 0.0
    peak_bytes: int = 0
    killed: bool = False


def measure(command: Sequence[str], most_seconds: float) -> Measured:
    """Memory is resident size, summed over the processes, so shared pages count more than once."""
    measured, ended, started = Measured([]), Event(), perf_counter()
    process = psutil.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, errors="replace"
    )

    def listen() -> None:
        with process.stderr as lines:
            measured.lines.extend((perf_counter() - started, line.rstrip()) for line in lines)

    def watch() -> None:
        while not ended.wait(_SAMPLE_SECONDS):
            family = _family(process)
            measured.peak_bytes = max(measured.peak_bytes, sum(map(_resident_bytes, family)))
            if perf_counter() - started > most_seconds:
                measured.killed = True
                _kill(family)

    threads = Thread(target=listen), Thread(target=watch)
    for thread in threads:
        thread.start()
    try:
        process.wait()
        measured.seconds = perf_counter() - started
    finally:
        _kill(_family(process))
        ended.set()
        for thread in threads:
            thread.join()
    return measured


def _family(process: psutil.Process) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return [process, *process.children(recursive=True)]
    return []


def _resident_bytes(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return int(process.memory_info().rss)
    return 0


def _kill(family: list[psutil.Process]) -> None:
    for process in family:
        with suppress(psutil.Error):
            process.kill()

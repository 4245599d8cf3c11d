"""Times the installed Python package: `python benches/python.py`."""

import os
import signal
import statistics
import threading
import time
from collections.abc import Callable
from fractions import Fraction
from tempfile import TemporaryDirectory

import unitfrac as uf


def seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return statistics.median(once() for _ in range(5))


def delay_of_ctrl_c(work: Callable[[], object]) -> float:
    sent = []

    def send() -> None:
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    threading.Timer(1, send).start()
    try:
        work()
    except KeyboardInterrupt:
        return time.perf_counter() - sent[0]
    raise AssertionError("it ended by itself")


def main() -> None:
    print("| from Python | |\n|---|---|")
    total = uf.count(k=3, n=14)
    streams: dict[str, Callable[[], object]] = {
        "the solutions": lambda: sum(1 for _ in uf.solutions(k=3, n=14)),
        "each as a tuple": lambda: all(map(tuple, uf.solutions(k=3, n=14))),
    }
    for what, read in streams.items():
        print(f"| k = 3, n = 14: {what} | {total / seconds(read) / 1e6:.1f} million a second |")
    targets = [Fraction(4, m) for m in range(2, 1000)]
    tiny: dict[str, Callable[[], object]] = {
        "`count(k=3, n=5)`": lambda: [uf.count(k=3, n=5) for _ in targets],
        "4/m in three terms, m < 1000": lambda: [uf.count("all", n=3, target=q) for q in targets],
    }
    for what, loop in tiny.items():
        print(f"| {what} | {seconds(loop) / len(targets) * 1e3:.3f} ms a call |")
    with TemporaryDirectory() as folder:
        catalogue = uf.build(f"{folder}/paper.sqlite", k=3, n=14, quiet=True)
        asking = seconds(lambda: [catalogue.count(k=3, n=5) for _ in range(1000)])
        print(f"| `count(k=3, n=5)` of an open catalogue, target 1 ms | {asking:.3f} ms a call |")
        rate = total / seconds(lambda: sum(1 for _ in catalogue.solutions(k=3, n=14)))
        print(f"| k = 3, n = 14: from a catalogue | {rate / 1e6:.2f} million a second |")
        long: list[Callable[[], object]] = [
            lambda: uf.count("all", n=9, quiet=True),
            lambda: uf.count(k=3, n=10_000, quiet=True),
            lambda: uf.count("1..400", distinct=True, quiet=True),
            lambda: all(uf.solutions(k=3, n=300)),
            lambda: uf.build(f"{folder}/c.sqlite", k=3, n=16, quiet=True),
        ]
        slowest = max(map(delay_of_ctrl_c, long))
    print(f"| Ctrl-C, the slowest of {len(long)} kinds of call | {slowest * 1e3:.0f} ms |")


if __name__ == "__main__":
    main()

"""Reading large edge lists, and answering tiny ones."""

import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import in_process
from experiments.outputs.sheet import Sheet
from experiments.outputs.style import three_digits

EDGE_COUNTS = (1_000_000, 3_000_000, 10_000_000)
REPEATS = 5
# Each prints the time of one read, after a small one that loads whatever it needs.
TIMED = """
import sys, time, {module}
read = lambda name: {call}
read(sys.argv[1])
started = time.perf_counter()
read(sys.argv[2])
print(time.perf_counter() - started)
"""
OURS = TIMED.format(module="faom", call="faom.read(name)")
THEIRS = TIMED.format(module="pandas", call="pandas.read_csv(name, sep=' ', header=None)")


def reading_suite() -> list[Sheet]:
    """`faom.read` beside `pandas.read_csv`, and the command's start-up."""
    with tempfile.TemporaryDirectory() as scratch:
        small = _edge_list(Path(scratch), 2000)
        rows = [_compare(small, _edge_list(Path(scratch), count), count) for count in EDGE_COUNTS]
        note = _start_up(Path(scratch))
    header = ["Edges", "pandas (s)", "faom.read (s)", "Ratio", "Peak (MiB)"]
    return [
        Sheet(
            "Reading a random integer edge list, with ten edges per node", header, rows, [note], 0
        )
    ]


def _edge_list(folder: Path, count: int) -> str:
    path = folder / f"{count}.txt"
    ends = np.random.default_rng(0).integers(count // 10, size=(count, 2))
    pd.DataFrame(ends).to_csv(path, sep=" ", header=False, index=False)
    return str(path)


def _compare(small: str, large: str, count: int) -> list[str]:
    runs = [
        [in_process(sys.executable, "-c", script, small, large) for script in (THEIRS, OURS)]
        for _ in range(REPEATS)
    ]
    theirs, ours = (statistics.median(float(run[side].output) for run in runs) for side in (0, 1))
    figures = theirs, ours, ours / theirs, runs[-1][1].peak_mib
    return [f"{count:,}", *map(three_digits, figures)]


def _start_up(folder: Path) -> str:
    tiny = folder / "tiny.csv"
    tiny.write_text("from,to,length\na,b,1\nb,c,2\nc,d,1\nd,a,5\n")
    command = (sys.executable, "-m", "faom", "median", str(tiny))
    cache = str(folder / "kernels")
    first = in_process(*command, NUMBA_CACHE_DIR=cache).seconds
    pairs = [
        (
            in_process(*command, NUMBA_CACHE_DIR=cache).seconds,
            in_process(sys.executable, "-c", "import numba, pandas").seconds,
        )
        for _ in range(2 * REPEATS)
    ]
    ours, imports = map(statistics.median, zip(*pairs, strict=True))
    return (
        f"On a tiny file the first faom median takes {first:.1f} s, as it compiles. Later ones "
        f"take {ours:.2f} s: {ours / imports:.2f} times the {imports:.2f} s of importing Numba "
        "and pandas."
    )

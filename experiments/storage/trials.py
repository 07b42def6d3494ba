"""runs.csv: one row per trial, appended as soon as the trial ends."""

import csv
import io
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from faom import InputError
from faom.settings import whole_number
from faom.text import as_cell, from_cell

COLUMNS = {
    "dataset": str,
    "method": str,
    "k": "Int64",
    "d": "Int64",
    "trial": "int64",
    "seed": "int64",
    "node": str,
    "cost": float,
    "optimum": float,
    "ratio": float,
    "iterations": "Int64",
    "seconds": float,
    "options": str,
    "study": str,
    "memory_mb": float,
}
# One line of a table: a method with its parameters, on one dataset.
SETTING = ["dataset", "method", "k", "d", "options"]


def storable_number(name: str, value: object, least: int = 1) -> int:
    """`value`, if it is a whole number that runs.csv can hold."""
    number = whole_number(name, value, least)
    if number >= 2**63:
        raise InputError(f"{name} must be less than 2^63, not {number}.")
    return number


def read_table(path: Path, columns: Mapping[str, Any]) -> pd.DataFrame:
    """The whole rows of a CSV file, which may be absent or end in a row that a crash cut short."""
    content = _whole_rows(path) or ",".join(columns).encode()
    numeric = {name: [""] for name, kind in columns.items() if kind is not str}
    try:
        table = pd.read_csv(
            io.BytesIO(content),
            dtype=dict(columns),
            keep_default_na=False,
            na_values=numeric,
        )[list(columns)]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path} was changed after it was written, and cannot be read ({error}). "
            "Restore it, or run again into another folder."
        ) from None
    for name in columns.keys() - numeric.keys():
        table[name] = table[name].map(from_cell).astype(str)
    return table


class Journal:
    """Appends to runs.csv. Opening it drops a last row that was cut short."""

    def __init__(self, path: Path) -> None:
        kept = len(_whole_rows(path))
        self._file = path.open("ab", buffering=0)
        self._file.truncate(kept)
        if not kept:
            self._write(list(COLUMNS))

    def append(self, row: Mapping[str, Any]) -> None:
        """Save one trial."""
        cells = [row.get(name) for name in COLUMNS]
        self._write([as_cell(cell) if isinstance(cell, str) else cell for cell in cells])

    def close(self) -> None:
        """Make the rows survive a power cut too."""
        with self._file:
            os.fsync(self._file.fileno())

    def _write(self, cells: list[Any]) -> None:
        line = io.StringIO()
        # The default line ending makes the writer quote both CR and LF inside a label.
        csv.writer(line).writerow(cells)
        rest = f"{line.getvalue()[:-2]}\n".encode()
        while rest:
            rest = rest[self._file.write(rest) :]


def _whole_rows(path: Path) -> bytes:
    content = path.read_bytes() if path.exists() else b""
    end = content.rfind(b"\n") + 1
    # After an odd number of quotes, a line break is inside a label.
    while content.count(b'"', 0, end) % 2:
        end = content.rfind(b"\n", 0, end - 1) + 1
    return content[:end]

"""Lengths and node weights: finite numbers, zero or more."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from faom.arrays import Floats
from faom.errors import InputError, quoted


def amounts(values: Any, what: str, owner: Callable[[int], str]) -> Floats:
    """Check `values` and return them as a new array. `owner(i)` names the i-th edge or node."""
    array = _flat(values, what)
    if array.dtype.kind in "mMc":
        raise InputError(f"Each {what} must be a plain number, not {array.dtype}. Convert them.")
    try:
        numbers: Floats = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        numbers = np.array([_number(value) for value in array], np.float64)
    # NaN fails both comparisons.
    if len(numbers) and not (numbers.min() >= 0 and numbers.max() < np.inf):
        bad = int(np.argmin((numbers >= 0) & (numbers < np.inf)))
        value = array[bad]
        missing = value is None or value is pd.NA or (isinstance(value, str) and not value)
        found = f"no {what}" if missing else f"the {what} {quoted(value)}"
        raise InputError(f"{owner(bad)} has {found}. Each {what} must be a finite number ≥ 0.")
    return numbers


def _flat(values: Any, what: str) -> Any:
    if isinstance(values, np.ma.MaskedArray):
        values = values.tolist()  # A masked entry becomes None.
    if hasattr(values, "__array__"):
        array = np.asarray(values)
    elif isinstance(values, str | bytes | set | frozenset) or not hasattr(values, "__iter__"):
        raise InputError(f"Expected a sequence with one {what} each, not {quoted(values)}.")
    else:
        array = np.fromiter(values, object)
    if array.ndim != 1:
        raise InputError(f"Expected one {what} each, not an array of shape {array.shape}.")
    return array


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan

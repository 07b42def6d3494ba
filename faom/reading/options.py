"""What the caller has said about a file. None always means: work it out from the file."""

from collections.abc import Hashable
from dataclasses import dataclass

from faom.errors import InputError, listed, quoted
from faom.model.naming import AUTO
from faom.model.node_file import NodeFile

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
JOIN_WITHIN = 0.1


@dataclass(frozen=True)
class Options:
    """The arguments of `faom.read`."""

    length: Hashable = AUTO
    source: Hashable = None
    target: Hashable = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    comments: bool = True
    layer: str | None = None
    crs: object = None
    join_within: float = JOIN_WITHIN
    join_crossings: bool = False

    @classmethod
    def for_nodes(cls, file: NodeFile) -> "Options":
        """For a file of weights or candidates. The weights' column is kept as `length`."""
        return cls(
            file.column or AUTO,
            decimal=symbol("decimal", file.decimal, DECIMALS),
            encoding=file.encoding,
            sheet=file.sheet,
            comments=file.comments,
        )


def symbol(setting: str, given: str | None, symbols: dict[str, str]) -> str | None:
    """The character that `given` is, or names."""
    if given is None or given in symbols.values():
        return given
    if given not in symbols:
        raise InputError(f"{setting} must be one of {listed(symbols)}, not {quoted(given)}.")
    return symbols[given]

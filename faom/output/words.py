"""How numbers and facts are spelled in text."""

from faom.runtime.text import printable


def number(value: float, digits: int = 12) -> str:
    """A number without separators that another country would read differently."""
    return f"{value:.{digits}g}"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """As in "1 node" and "1,200 nodes"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def aligned(facts: dict[str, str]) -> str:
    """A line for each fact, after its name."""
    return "\n".join(f"{name + ':':15}{printable(fact)}" for name, fact in facts.items())

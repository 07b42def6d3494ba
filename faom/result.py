"""What `faom.median` returns."""

from collections.abc import Hashable
from dataclasses import dataclass

# Costs within this share of each other tie.
TIE = 1e-9


@dataclass(frozen=True)
class Result:
    """A best node, and what is known about it.

    Attributes:
        node: The first of `ties`.
        cost: The true cost of `node`.
        ties: If `proven`, every optimal node in input order; otherwise the best ones found.
        lower_bound: No candidate costs less, ties aside. It is `cost` if `proven`; FAOM gives 0.
        proven: Whether `node` is known to be optimal and `ties` complete.
        iterations: FAOM's repetitions, or the solver's rounds.
        searches: Shortest-path searches started, whether whole, cut short or run in lanes.
        seconds: Wall-clock time of the call.
        ranking: The `top` best nodes found, as (node, cost), with ties in input order.
        ranking_proven: Whether no other node belongs in `ranking`.
        length: The name of the lengths used, or None for hops.
        notes: What was assumed or left out in reading the graph and the question.
        nodes: How many nodes the graph that was solved has.
        edges: How many edges, or arcs if they are one-way.
        total_weight: The sum of its node weights. A cost over this is a mean distance.
    """

    node: Hashable
    cost: float
    ties: tuple[Hashable, ...]
    lower_bound: float
    proven: bool
    iterations: int
    searches: int
    seconds: float
    ranking: tuple[tuple[Hashable, float], ...] = ()
    ranking_proven: bool = False
    length: str | None = None
    notes: tuple[str, ...] = ()
    nodes: int = 0
    edges: int = 0
    total_weight: float = 0.0

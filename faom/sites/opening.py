"""A first choice of sites, and the checks that some choice can serve everyone."""

import numpy as np

from faom.errors import listed
from faom.model.unreachable import KEEP, Unreachable
from faom.paths import reach
from faom.runtime.arrays import Floats, Indices, indices_of
from faom.sites.ground import Ground
from faom.sites.serving import NOBODY, nearest_of


class Opening:
    """Knows each user's nearest candidate.

    Attributes:
        floor: What users would pay with every candidate open.
    """

    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        server, distance = nearest_of(ground.search, ground.candidates)
        self._nearest = server[ground.users]
        self._least = np.minimum(ground.weights * distance[ground.users], ground.before)
        self.floor = float(self._least.sum())
        if (missed := self._least >= ground.penalty).any():
            raise Unreachable(
                f"No candidate or existing site is connected to {missed.sum():,} node(s) of "
                f"positive weight: {listed(self._labels(indices_of(missed)), 5)}. Add a candidate "
                f"or an edge there, or give them no weight, or pass {KEEP}."
            )

    def first_choice(self, p: int, start: Indices, rng: np.random.Generator) -> Indices:
        """`start`, or a site for each part that needs one; then sites where users pay most."""
        ground, chosen = self._ground, start if len(start) else self._one_for_each_part(p)
        while len(chosen) < p:
            paid = ground.paid(chosen) if len(chosen) else ground.before
            missed = paid >= ground.penalty
            # One site may reach many who are missed, so they get few at a time.
            more = len(chosen) // 8 + 1 if missed.any() and len(chosen) else 3 * len(chosen) + 4
            count = min(more, p - len(chosen))
            chosen = self.sample(
                ground.weights * missed if missed.any() else paid - self._least, count, chosen, rng
            )
        return chosen

    def sample(self, odds: Floats, count: int, taken: Indices, rng: np.random.Generator) -> Indices:
        """`taken`, and `count` more candidates, each drawn by its nearest users' `odds`."""
        served, size = self._nearest != NOBODY, len(self._ground.candidates)
        by_candidate = np.bincount(self._nearest[served], odds[served], size)
        with np.errstate(divide="ignore"):
            keys = np.log(rng.exponential(size=size)) - np.log(by_candidate + 1e-300)
        keys[taken] = -np.inf
        return np.sort(keys.argsort(kind="stable")[: len(taken) + count]).astype(np.uint32)

    def _one_for_each_part(self, p: int) -> Indices:
        ground, problem = self._ground, self._ground.problem
        needy = indices_of(ground.before >= ground.penalty)
        if problem.connected or not len(needy):
            return needy[:0]
        edges = (
            problem.arcs if problem.undirected else problem.arcs.with_unit_lengths().undirected()
        )
        needy = needy[np.unique(reach.components(edges)[ground.users[needy]], return_index=True)[1]]
        if len(needy) > p:
            raise Unreachable(
                f"The weight lies in {len(needy):,} separate parts of the graph that have no site "
                f"(those of {listed(self._labels(needy), 5)}), so {p:,} new site(s) cannot reach "
                f"it all. Ask for {len(needy):,} or more, add edges to join them, or pass {KEEP}."
            )
        return np.sort(self._nearest[needy])

    def _labels(self, users: Indices) -> list[object]:
        problem = self._ground.problem
        return list(problem.labels_of(problem.nodes_ending_at(self._ground.users[users[:6]])))

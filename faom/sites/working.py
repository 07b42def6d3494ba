"""The candidates in hand, with their pairs and the users' prices.

To keep the pairs few, each user gets a cap near its second choice in the best plan. That can only
lower costs, so bounds stay valid; and a cap that proves to matter is raised.
"""

import numpy as np

from faom.runtime.arrays import Flags, Floats, Indices, indices_of
from faom.runtime.workers import Workers
from faom.sites.ground import Ground
from faom.sites.record import Record
from faom.sites.serving import nearest_of
from faom.sites.swaps import improved

# A cap that holds a price down grows by this factor.
GROWTH = 1.3
# Prices start this share of the way from a user's first choice to its second.
FIRST_PRICE = 0.3
# But they start at the second, if there are this many sites per user.
NEARLY_ALL = 0.8


class Working:
    """Column j of `pairs` is the candidate `columns[j]`.

    Attributes:
        prices: The users' latest prices.
        scale: What each user typically pays, and so how far its price should move.
    """

    def __init__(self, ground: Ground, record: Record, workers: Workers) -> None:
        self._ground, self._record, self._workers = ground, record, workers
        least, second = ground.two_least(record.chosen, workers)
        self._limit = np.minimum(ground.before, 2 * record.cost)
        self._unit = ground.weights * (np.minimum(least, self._limit).sum() / ground.weights.sum())
        self._caps = np.minimum(second + self._unit * (0.25 if ground.small else 0), self._limit)
        usual = np.minimum(second, 2 * least + 2 * self._unit)
        second, share = np.minimum(second, self._limit), FIRST_PRICE
        if len(record.chosen) >= NEARLY_ALL * len(least):
            usual, share = np.where(second < self._limit, second, usual), 1
        elif (second > usual).any():
            usual = np.minimum(second, usual + self._remote(usual - least, second - usual))
        self.prices = least + share * (usual - least)
        self.scale = (usual + self._unit) / 2
        if len(record.chosen) == 1:  # Then the best prices are the caps.
            self.prices = np.where(self._caps < 2 * record.cost, self._caps, self.prices)

    def _remote(self, margin: Floats, excess: Floats) -> Floats:
        """Users with no second choice nearby, as on an island, must pay what any site gains."""
        ground, chosen = self._ground, self._record.chosen
        sites = np.append(ground.candidates[chosen], ground.existing)
        server = np.minimum(nearest_of(ground.search, sites)[0][ground.users], len(sites))
        parts = margin, ground.weights, excess.clip(0)
        gains, loads, excesses = (np.bincount(server, part, len(sites) + 1) for part in parts)
        share = parts[2] / np.maximum(excesses[server], 1e-300)
        return np.asarray(np.average(gains, weights=loads) * share)

    def hold(self, columns: Indices) -> None:
        """Take these candidates in hand, under the latest caps."""
        self.columns = columns
        vars(self).pop("pairs", None)  # The old ones must not take memory beside the new.
        self.pairs = self._ground.pairs(columns, self._caps, self._workers)

    def pairs_per_column(self, sample: Indices) -> float:
        """An estimate, from a few candidates."""
        return 1 + len(self._ground.pairs(sample, self._caps, self._workers).users) / len(sample)

    @property
    def outdated(self) -> bool:
        """Whether caps were raised since `hold`."""
        return self.pairs.caps is not self._caps

    def try_from(self, start: Indices) -> None:
        """Swap from these columns, and offer the result if it looks better than the best."""
        found, capped = improved(self.pairs, start, self._workers)
        if capped < self._record.cost * (1 - 1e-11):
            chosen = np.sort(self.columns[found])
            if self._record.offer(chosen) > capped * (1 + 1e-11):
                paid = self._ground.paid(chosen)
                self._raise(paid > self._caps, paid)

    def try_best(self) -> None:
        """Swap from the best choice, if it is in hand."""
        record, start = self._record, indices_of(np.isin(self.columns, self._record.chosen))
        if len(start) == len(record.chosen):
            self.try_from(start)

    def loosen(self, prices: Floats) -> None:
        """Raise the caps that hold these prices down."""
        self._raise(prices >= self._caps, self._caps)

    def _raise(self, short: Flags, least: Floats) -> None:
        short = short & (self._caps < self._limit)
        if short.any():
            raised = np.minimum(GROWTH * least + (GROWTH - 1) * self._unit, self._limit)
            self._caps = np.where(short, raised, self._caps)

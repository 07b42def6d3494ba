"""What is known so far: the best choice, and a cost that no choice beats."""

from collections.abc import Callable
from math import ceil, inf, nextafter

from faom.result import TIE
from faom.runtime.arrays import Indices
from faom.sites.ground import Ground

# Told the best cost and the lower bound.
Watcher = Callable[[float, float], object]


class Record:
    """A set of choices is discarded once its bound reaches `enough`.

    Attributes:
        chosen: The best candidates found.
        cost: Their true cost, with the penalty for any user that they miss.
    """

    def __init__(self, ground: Ground, chosen: Indices, gap: float, watch: Watcher | None) -> None:
        self._ground, self._watch = ground, watch
        # Half of a tie is left for the rounding of the distances themselves.
        self._slack = max(gap * (1 - TIE), TIE / 2)
        self._keep(float(ground.paid(chosen).sum()), chosen)
        self._among_open, self._among_discarded = 0.0, inf

    @property
    def cost(self) -> float:
        """The least true cost found."""
        return self._best[0]

    @property
    def chosen(self) -> Indices:
        """The candidates that have it."""
        return self._best[1]

    @property
    def enough(self) -> float:
        """The bound at which choices no longer matter."""
        return self._best[2]

    @property
    def lower_bound(self) -> float:
        """No choice costs less."""
        bound = min(self.cost, self._among_open, self._among_discarded)
        return float(ceil(bound)) if self._ground.whole else bound

    @property
    def finished(self) -> bool:
        """Whether nothing is left that could matter."""
        return self._among_open >= self.enough

    def offer(self, chosen: Indices) -> float:
        """Keep a choice if it is the best so far. Returns its true cost."""
        cost = float(self._ground.paid(chosen).sum())
        if cost < self.cost:
            self._keep(cost, chosen)
        self.tell()
        return cost

    def discard(self, bound: float) -> None:
        """Note the bound of choices that will not be looked at again."""
        self._among_discarded = min(self._among_discarded, bound)

    def bound_open(self, bound: float) -> None:
        """Note a bound on all choices not yet discarded."""
        self._among_open = max(self._among_open, bound)
        self.tell()

    def tell(self) -> None:
        """Report progress."""
        if self._watch:
            self._watch(self.cost if self.cost < self._ground.penalty else inf, self.lower_bound)

    def _keep(self, cost: float, chosen: Indices) -> None:
        # While no choice reaches everyone, only showing that none can is enough.
        penalty = self._ground.penalty
        enough = 0.75 * penalty if cost >= penalty else cost * (1 - self._slack)
        if self._ground.whole and enough < 2**40:  # Just past a whole number is then the next.
            enough = nextafter(ceil(enough) - 1, inf)
        self._best = cost, chosen, enough  # In one step, as Ctrl-C may come at any time.

"""Components, and which nodes can serve all the demand."""

import numpy as np
from numpy.typing import NDArray

from faom.adjacency import Adjacency
from faom.arrays import Flags, Indices
from faom.search import Search


def components(arcs: Adjacency) -> NDArray[np.int32]:
    """The number of each node's strongly connected component."""
    # SciPy takes long to import, and a connected graph does not need it.
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    matrix = csr_array((arcs.lengths, arcs.heads, arcs.offsets), shape=(arcs.n, arcs.n))
    labels: NDArray[np.int32] = connected_components(matrix, connection="strong")[1]
    return labels


def largest(component: NDArray[np.int32]) -> Flags:
    """The component with most nodes; among equals, that of the earliest node."""
    sizes = np.bincount(component)[component]
    members: Flags = component == component[sizes.argmax()]
    return members


def reached_from(arcs: Adjacency, sources: Indices) -> Flags:
    """The nodes that any of `sources` reaches."""
    search = Search.for_reach(arcs)
    search.run_from_all(sources)
    return np.isfinite(search.distance)


def reaching_all(arcs: Adjacency, backward: Adjacency, demand: Flags, among: Flags) -> Flags:
    """Those `among` the nodes that reach every node in `demand`."""
    serving, unchecked = among.copy(), demand.copy()
    while serving.any() and unchecked.any():
        node = np.array([unchecked.argmax()], np.uint32)
        serving &= reached_from(backward, node)
        # Whoever reaches a node reaches all that it does, so those need no search of their own.
        unchecked &= ~reached_from(arcs, node)
    return serving

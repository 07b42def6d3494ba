"""Street lines as a graph, and points joined to a graph. Importing this needs the extra `geo`."""

from faom.runtime.extras import require_geo

require_geo("Reading streets or points")

"""The formats' names. Kept apart from their readers, so that `--help` imports none."""

FORMATS = {
    "table": "edge table",
    "xlsx": "Excel workbook",
    "parquet": "Parquet table",
    "snap": "SNAP edge list",
    "konect": "KONECT",
    "mtx": "Matrix Market",
    "dimacs": "DIMACS",
    "metis": "METIS",
    "graphml": "GraphML",
    "gml": "GML",
    "gexf": "GEXF",
    "pajek": "Pajek",
    "networkx": "NetworkX edge list",
}
ALIASES = {
    **dict.fromkeys(("csv", "tsv", "txt", "edges", "edgelist"), "table"),
    **{"excel": "xlsx", "matrixmarket": "mtx", "gr": "dimacs", "graph": "metis", "net": "pajek"},
}

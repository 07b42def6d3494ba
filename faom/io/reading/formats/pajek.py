"""Pajek's .net files, and its projects that hold one network."""

import re
from dataclasses import replace

from faom.core.model.notes import add_note
from faom.core.values.text import looks_numeric
from faom.errors import ParseError, quoted
from faom.io.columns.table import EdgeTable, KnownBy
from faom.io.options.reading import ReadOptions
from faom.io.reading import limits
from faom.io.reading.formats.counted import counts_in
from faom.io.reading.formats.records import OVER_TIME, Edge, Records
from faom.io.reading.reader_checks import check_count
from faom.io.reading.tables.rows import SPACE, Row, split_rows

EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist")
# A project's other parts. Each is followed by a *Vertices section of its own.
NODE_VALUES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
RELATION = re.compile(r"\d+:")
ZERO = re.compile(r"[+-]?(0+[.,]?0*|[.,]0+)([eE][+-]?\d+)?")
TIMES = re.compile(r"\[[\d*]")


def read_pajek(text: bytes, options: ReadOptions) -> EdgeTable:
    """An edge's value is the attribute `weight`, and is 1 where the file leaves it out."""
    records, first_mode, part = Records(), 0, None
    attributes, relations, timed = {}, set(), False
    for heading, rows in _sections(text):
        name = heading.cells[0].lower().partition(":")[0]
        if name in NODE_VALUES:
            part = heading
        elif name == "*vertices" and part:
            attributes[" ".join(part.cells[1:]) or part.cells[0][1:]] = [
                row.cells[0] for row in rows
            ]
            part = None
        elif name == "*vertices" and not records.nodes:
            _read_vertices(heading, rows, records, text)
            first_mode = sum(counts_in(heading.cells[2:3]) or [])
        elif name == "*matrix":
            records.edges += _read_matrix(heading, rows, len(records.nodes), first_mode)
        elif name in EDGE_SECTIONS:
            records.edges += _read_edges(name, rows)
            relations |= {found[0][:-1] for row in rows if (found := RELATION.match(row.cells[0]))}
        elif name == "*network" and not rows and not records.nodes:
            part = None
        else:
            raise ParseError(
                f"{quoted(heading.cells[0])} is not expected here. Keep one network to a file: "
                "one *Vertices section, and *Edges or *Arcs after it.",
                heading.line,
            )
        if name in (*EDGE_SECTIONS, "*matrix"):
            relations |= set(
                re.findall(r":\s*(\d+)", " ".join(heading.cells[:3]))[:1] if rows else []
            )
            timed |= any(TIMES.match(cell) for row in rows for cell in row.cells[2:])
    if timed:
        add_note(OVER_TIME)
    if len(relations) > 1:
        add_note(f"The file's {len(relations)} relations were taken together, as one network.")
    unvalued = [edge for edge in records.edges if not edge.attributes]
    if len(unvalued) < len(records.edges) and unvalued and options.length is not None:
        add_note(f"{len(unvalued):,} edge(s) have no value, which in Pajek means 1.")
        for edge in unvalued:
            edge.attributes["weight"] = "1"
    table = records.edge_table(options, use_labels=True)
    whole = {name: own for name, own in attributes.items() if len(own) == len(records.nodes)}
    return replace(table, known_by=KnownBy.NOTHING).with_metadata(
        node_attributes={**whole, **table.metadata.node_attributes}, y_downwards=True
    )


def _sections(text: bytes) -> list[tuple[Row, list[Row]]]:
    sections: list[tuple[Row, list[Row]]] = []
    for row in split_rows(text, SPACE):
        if row.cells[0].startswith("*") or not sections:
            sections.append((row, []))
        else:
            sections[-1][1].append(row)
    return sections


def _read_vertices(heading: Row, rows: list[Row], records: Records, text: bytes) -> None:
    counts = counts_in(heading.cells[1:2])
    if not counts:
        raise ParseError("*Vertices must be followed by the number of nodes. Add it.", heading.line)
    limits.check_declared_nodes(counts[0], text, heading.line)
    described = Records()
    for row in rows:
        number, *rest = row.cells
        values = {"label": rest[0]} if rest else {}
        if len(rest) > 2 and all(map(looks_numeric, rest[1:3])):
            values |= {"x": rest[1], "y": rest[2]}
        if not 1 <= (counts_in([number]) or [0])[0] <= counts[0]:
            raise ParseError(
                f"{quoted(number)} is not among the nodes 1 to {counts[0]:,}. Correct it.", row.line
            )
        described.add_node(str(int(number)), values, row.line)
    undescribed: dict[str, str] = {}  # Shared, as there may be millions; it is only read.
    records.nodes = dict.fromkeys(map(str, range(1, counts[0] + 1)), undescribed) | described.nodes


def _read_matrix(heading: Row, rows: list[Row], n: int, first_mode: int) -> list[Edge]:
    """In a two-mode network, rows are the `first_mode` nodes and columns are the others."""
    skipped = first_mode if len(rows) < n else 0
    check_count("rows", skipped or n, len(rows), heading.line)
    edges = []
    for place, (line, cells, _) in enumerate(rows, 1):
        check_count("columns", n - skipped, len(cells), line)
        edges += [
            Edge(str(place), str(target), not skipped, {"weight": value}, line)
            for target, value in enumerate(cells, skipped + 1)
            if not ZERO.fullmatch(value)  # In a matrix, zero is no edge.
        ]
    return edges


def _read_edges(section: str, rows: list[Row]) -> list[Edge]:
    one_way = not section.startswith("*edges")
    edges = []
    for line, given, _ in rows:
        first = RELATION.sub("", given[0], count=1)
        cells = [cell for cell in (first, *given[1:]) if cell and not TIMES.match(cell)] or [""]
        if section.endswith("list"):
            edges += [Edge(cells[0], target, one_way, {}, line) for target in cells[1:]]
        else:
            # After the ends comes the value, unless it is a drawing instruction such as `c Red`.
            drawn = (
                len(cells) > 3 and cells[2].isalpha() and len(cells[2]) <= 3 and len(cells) % 2 == 0
            )
            value = {"weight": cells[2]} if len(cells) > 2 and not drawn else {}
            edges.append(Edge(cells[0], cells[1] if len(cells) > 1 else None, one_way, value, line))
    return edges

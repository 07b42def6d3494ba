"""The reproduction report, as Markdown and as one HTML page that needs no other file."""

import base64
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt

from experiments.outputs.exhibit import Exhibit
from experiments.outputs.sheet import Sheet, markdown_text, slug
from experiments.outputs.style import dataset_title
from experiments.storage.combine import cautions
from experiments.storage.saved import Saved
from faom.runtime.files import write_atomically

TITLE = "Reproduction report: FAOM"
INTRODUCTION = """\
The **1-median** of a network is the node with the least weighted sum of distances to all others:
the best place for one depot. Tabata, Nakamura and Kudo (*Fast Approximation Algorithm for the
1-Median Problem*, Hokkaido University, TCS-TR-A-12-58, 2012) propose **FAOM**, which starts at a
random node and moves to a better one for as long as it finds any. In each such **repetition** it
picks the node with the least **bound**, a cheap overestimate of its cost. The bound uses the
shortest paths from the current node, the edges among the **k** nearest nodes (the **core**), and
**shortcuts** along other edges. They compare FAOM with **Exact**, which tries every node, and with
**DTZ**, an older method that estimates distances. Their networks are two random
ones (BA and ER), a map of the Internet (oregon1\\_010526) and one of co-authors (CA-AstroPh).

This report repeats their experiments, and computes every figure from saved trials. An answer's
**ratio** is its cost over the best possible, so 1 is exact and 1.05 is 5% worse. A network has n
nodes and m edges. Brackets hold confidence intervals."""
PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white;
  max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }}
h2 {{ margin-top: 2.5rem; border-bottom: 1px solid #ccc; }}
table {{ display: block; overflow-x: auto; border-collapse: collapse; font-size: 14px;
  font-variant-numeric: tabular-nums; }}
th, td {{ padding: 0.15rem 0.6rem; }}
th {{ border-bottom: 1px solid #555; vertical-align: bottom; }}
tbody tr:nth-child(even) {{ background: #f3f3f3; }}
img {{ width: 100%; max-width: 52rem; }}
</style>
{body}</html>
"""


def write_report(saved: Saved, exhibits: dict[str, Exhibit], stem: Path) -> None:
    """The Markdown links to the figures beside it, and the page holds them."""
    figures = {name: exhibit for name, exhibit in exhibits.items() if exhibit.figure is not None}
    linked = _markdown(saved, exhibits)
    write_atomically(stem.with_suffix(".md"), linked)
    body = _html(linked)
    for name, exhibit in figures.items():
        picture = base64.b64encode(exhibit.rendered("svg")).decode()
        body = body.replace(
            f'<img src="{name}.png"', f'<img src="data:image/svg+xml;base64,{picture}"'
        )
    write_atomically(stem.with_suffix(".html"), PAGE.format(title=TITLE, body=body))


def _html(markdown: str) -> str:
    """The page's body, with the anchors that GitHub gives the same headings."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = parser.parse(markdown)
    for opening, text in pairwise(tokens):
        if opening.type == "heading_open":
            opening.attrSet("id", slug(text.content))
    return str(parser.renderer.render(tokens, parser.options, {}))


def _markdown(saved: Saved, exhibits: dict[str, Exhibit]) -> str:
    titles = [*(exhibit.title for exhibit in exhibits.values()), "Provenance"]
    parts = [f"# {TITLE}", INTRODUCTION, *_findings(saved, exhibits)]
    parts += ["## Contents", "\n".join(f"1. [{title}](#{slug(title)})" for title in titles)]
    for name, exhibit in exhibits.items():
        parts.append(f"## {exhibit.title}")
        if exhibit.figure is not None:
            parts.append(f"![{exhibit.title}]({name}.png)")
        parts += [
            markdown_text(exhibit.caption),
            *(sheet.markdown().rstrip() for sheet in exhibit.sheets),
        ]
    parts += ["## Provenance", _provenance(saved).markdown()]
    return "\n\n".join(filter(None, parts))


def _findings(saved: Saved, exhibits: dict[str, Exhibit]) -> list[str]:
    claims = [line for exhibit in exhibits.values() for line in exhibit.headline]
    others = [line for exhibit in exhibits.values() for line in exhibit.findings]
    if saved.unavailable():
        absent = ", ".join(map(dataset_title, saved.unavailable()))
        others.append(f"Unavailable, and so not tested: {absent}.")
    parts = []
    for lead, lines in (("What the paper claims", claims), ("What the trials show", others)):
        if lines:
            parts += [f"**{lead}**", "\n".join(f"- {markdown_text(line)}" for line in lines)]
    return ["## Findings", *parts] if parts else []


def _provenance(saved: Saved) -> Sheet:
    rows = {
        (
            run,
            manifest["experiment"] + ("" if manifest["complete"] else " (unfinished)"),
            f"{manifest['config']['trials']:,} from seed {manifest['config']['seed']}",
            _short(sitting["commit"]),
            f"{sitting['cpu']}, {sitting['cores']} cores",
            f"Python {sitting['python']}, Numba {sitting['packages']['numba']}",
        ): None
        for run, manifest in saved.runs.items()
        for sitting in manifest["sittings"]
    }
    header = ["Run", "Experiment", "Trials", "Commit", "Machine", "Software"]
    note = "Each run's run.json has its whole config, package versions and dataset checksums."
    lines = [list(row) for row in rows]
    return Sheet(
        "The runs behind this report", header, lines, [note, *cautions(saved)], len(header)
    )


def _short(commit: str | None) -> str:
    return "unknown" if commit is None else commit[:10] + "".join(commit.partition("-")[1:])

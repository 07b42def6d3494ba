"""The reproduction report, as Markdown and as one HTML page that needs no other file."""

import base64
from pathlib import Path

from markdown_it import MarkdownIt

from experiments.outputs.exhibit import Exhibit
from experiments.outputs.sheet import Sheet, markdown_text
from experiments.outputs.style import dataset_title
from experiments.storage.saved import Saved
from faom.files import write_atomically

TITLE = "Reproduction report: FAOM"
INTRODUCTION = (
    "This report tests Tabata, Nakamura and Kudo, *Fast Approximation Algorithm for the 1-Median "
    "Problem* (Hokkaido University, TCS-TR-A-12-58, 2012). Every number and verdict is computed "
    "from saved trials. A ratio is an answer's cost over the optimum, so 1 is exact."
)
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
    body = MarkdownIt("commonmark", {"html": False}).enable("table").render(linked)
    for name, exhibit in figures.items():
        picture = base64.b64encode(exhibit.rendered("svg")).decode()
        body = body.replace(
            f'<img src="{name}.png"', f'<img src="data:image/svg+xml;base64,{picture}"'
        )
    write_atomically(stem.with_suffix(".html"), PAGE.format(title=TITLE, body=body))


def _markdown(saved: Saved, exhibits: dict[str, Exhibit]) -> str:
    findings = [finding for exhibit in exhibits.values() for finding in exhibit.findings]
    if saved.unavailable():
        findings.append(
            f"Unavailable, and so not tested: {', '.join(map(dataset_title, saved.unavailable()))}."
        )
    parts = [f"# {TITLE}", INTRODUCTION]
    if findings:
        parts += ["## Findings", "\n".join(f"- {markdown_text(finding)}" for finding in findings)]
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


def _provenance(saved: Saved) -> Sheet:
    rows = {
        (
            manifest["experiment"] + ("" if manifest["complete"] else " (unfinished)"),
            f"{manifest['config']['trials']} from seed {manifest['config']['seed']}",
            _short(sitting["commit"]),
            f"{sitting['cpu']}, {sitting['cores']} cores",
            f"Python {sitting['python']}, Numba {sitting['packages']['numba']}",
        ): None
        for manifest in saved.manifests
        for sitting in manifest["sittings"]
    }
    header = ["Experiment", "Trials", "Commit", "Machine", "Software"]
    note = "Each run's run.json has its whole config, package versions and dataset checksums."
    return Sheet(
        "The runs behind this report", header, [list(row) for row in rows], [note], len(header)
    )


def _short(commit: str | None) -> str:
    return "unknown" if commit is None else commit[:10] + "".join(commit.partition("-")[1:])

"""One table or figure with its data, and the files it becomes."""

import io
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.outputs.sheet import Sheet
from faom.files import write_atomically, write_csv


@dataclass(frozen=True, eq=False)
class Exhibit:
    """`data` is saved as CSV; `sheets` as Markdown and LaTeX; `figure` as PNG and PDF.

    `findings` are sentences computed from the data.
    """

    title: str
    data: pd.DataFrame
    sheets: list[Sheet] = field(default_factory=list)
    figure: Figure | None = None
    caption: str = ""
    findings: list[str] = field(default_factory=list)

    def write(self, stem: Path) -> None:
        """Write each form, as `stem` with its suffix."""
        write_csv(stem.with_suffix(".csv"), self.data)
        if self.sheets:
            write_atomically(stem.with_suffix(".md"), "\n".join(s.markdown() for s in self.sheets))
            write_atomically(stem.with_suffix(".tex"), "\n".join(s.latex() for s in self.sheets))
        if self.figure is not None:
            write_atomically(stem.with_suffix(".png"), self.rendered("png"))
            write_atomically(stem.with_suffix(".pdf"), self.rendered("pdf"))

    def rendered(self, kind: str) -> bytes:
        """The figure at print resolution, with no date in it, so that redrawing changes nothing."""
        assert self.figure is not None
        content = io.BytesIO()
        undated = {"png": "Software", "pdf": "CreationDate", "svg": "Date"}[kind]
        self.figure.savefig(content, format=kind, dpi=200, metadata={undated: None})
        return content.getvalue()

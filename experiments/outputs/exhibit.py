"""One table or figure with its data, and the files it becomes."""

import io
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.outputs.sheet import Sheet
from faom.files import write_atomically, write_csv


@dataclass(frozen=True, eq=False)
class Exhibit:
    """`data` is saved as CSV; `sheets` as Markdown and LaTeX; `figure` as PNG and PDF."""

    title: str
    data: pd.DataFrame
    sheets: list[Sheet] = field(default_factory=list)
    figure: Figure | None = None
    caption: str = ""

    @cached_property
    def png(self) -> bytes:
        """The figure at print resolution."""
        return self._rendered("png", dpi=200, metadata={"Software": None})

    def write(self, stem: Path) -> None:
        """Write each form, as `stem` with its suffix."""
        write_csv(stem.with_suffix(".csv"), self.data)
        if self.sheets:
            write_atomically(stem.with_suffix(".md"), "\n".join(s.markdown() for s in self.sheets))
            write_atomically(stem.with_suffix(".tex"), "\n".join(s.latex() for s in self.sheets))
        if self.figure is not None:
            write_atomically(stem.with_suffix(".png"), self.png)
            pdf = self._rendered("pdf", dpi=200, metadata={"CreationDate": None})
            write_atomically(stem.with_suffix(".pdf"), pdf)

    def _rendered(self, kind: str, dpi: int, metadata: dict[str, None]) -> bytes:
        assert self.figure is not None
        content = io.BytesIO()
        self.figure.savefig(content, format=kind, dpi=dpi, metadata=metadata)
        return content.getvalue()

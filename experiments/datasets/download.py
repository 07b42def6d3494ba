"""Real datasets: fetched once, and checked against their checksum on every use."""

import logging
import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

import pooch
import requests
from rich.console import Console
from rich.progress import DownloadColumn, Progress

import faom
from experiments.datasets.instance import Instance, Library, Source, Unavailable
from faom import InputError
from faom.problem import pose
from faom.settings import non_negative, whole_number


@dataclass(frozen=True)
class Download(Source):
    """The largest component of a published edge list, with unit lengths and weights."""

    url: str
    sha256: str
    timeout: float = 30.0
    retries: int = 2

    def __post_init__(self) -> None:
        if not re.fullmatch("[0-9a-f]{64}", str(self.sha256)):
            raise InputError("sha256 must be 64 lower-case hexadecimal digits.")
        if not non_negative("timeout", self.timeout):
            raise InputError("timeout must be more than 0 seconds.")
        whole_number("retries", self.retries, least=0)

    def identity(self) -> dict[str, object]:
        # The checksum says which data this is; the mirror it came from does not matter.
        return {"sha256": self.sha256}

    def load(self, library: Library) -> Instance:
        graph = faom.read(self.fetch(library), length=None)
        return Instance.of(pose(graph, largest_component=True), self.sha256)

    def fetch(self, library: Library) -> Path:
        """The path of a copy whose checksum holds."""
        path = library.folder / PurePosixPath(urlsplit(self.url).path).name
        by_hand = f"Save {self.url} as {path}, or set data_dir to a folder that holds it."
        if path.exists():
            if pooch.file_hash(str(path)) != self.sha256:
                raise InputError(
                    f"{path} is truncated or altered: its SHA-256 checksum is not {self.sha256}. "
                    f"Move it away and run again, to fetch it from {self.url}."
                )
            return path
        if library.offline:
            raise Unavailable(f"there is no copy, and the run is offline. {by_hand}")
        try:
            self._download(path)
        except (requests.RequestException, OSError) as error:
            raise Unavailable(f"the download failed ({error}). {by_hand}") from None
        except ValueError:
            raise InputError(
                f"{path.name} arrived truncated or altered: its SHA-256 checksum is not "
                f"{self.sha256}. It was not kept. {by_hand}"
            ) from None
        return path

    def _download(self, path: Path) -> None:
        """Pooch streams to a temporary file beside `path`, checks it, and renames it."""
        pooch.get_logger().setLevel(logging.WARNING)
        store = pooch.create(
            path.parent,
            base_url="",
            registry={path.name: self.sha256},
            urls={path.name: self.url},
            retry_if_failed=self.retries,
        )
        columns = (*Progress.get_default_columns(), DownloadColumn())
        with Progress(*columns, console=Console(stderr=True)) as bars:
            downloader = pooch.HTTPDownloader(progressbar=_Bar(bars), timeout=self.timeout)
            store.fetch(path.name, downloader=downloader)


class _Bar:
    """A Rich bar with the four members that Pooch expects."""

    def __init__(self, bars: Progress) -> None:
        self.total = 0
        self._bars = bars
        self._task = bars.add_task("Downloading", total=None)

    def update(self, received: int) -> None:
        self._bars.update(self._task, total=self.total or None, advance=received)

    def reset(self) -> None:
        self._bars.reset(self._task)

    def close(self) -> None:
        self._bars.refresh()

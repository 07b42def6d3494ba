"""`python -m benchmarks [SUITE ...]`. Run it with nothing else running."""

import argparse
import os
from pathlib import Path

import pooch

from benchmarks.measure import machine
from benchmarks.paper import paper_suite
from experiments.datasets.instance import Library


def main() -> None:
    """Print each suite's tables as Markdown."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", choices=["paper"], default="paper")
    parser.parse_args()
    folder = Path(os.environ.get("FAOM_DATA_DIR") or pooch.os_cache("faom"))
    print(f"{machine()}\n")
    for sheet in paper_suite(Library(folder, os.environ.get("FAOM_OFFLINE") == "1")):
        print(sheet.markdown())


if __name__ == "__main__":
    main()

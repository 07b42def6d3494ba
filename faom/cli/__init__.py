"""The `faom` command."""

import argparse
import sys

from faom.cli.harness import run_harness


def main(argv: list[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    argv = sys.argv[1:] if argv is None else argv
    if argv[:1] == ["run"]:  # Everything after it is Hydra's to parse.
        return run_harness(argv[1:])
    parser = argparse.ArgumentParser(prog="faom", description="The 1-median of a graph.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("run", help="reproduce the paper: faom run experiment=table2")
    parser.parse_args(argv)
    return 0

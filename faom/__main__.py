"""`python -m faom`, the same as the `faom` command."""

import sys

from faom.cli import command

if __name__ == "__main__":
    sys.exit(command())

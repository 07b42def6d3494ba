"""`python -m faom`, the same as the `faom` command."""

import sys

from faom.cli import main

if __name__ == "__main__":
    sys.exit(main())

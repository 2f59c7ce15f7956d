"""`python -m tilegamut` runs the command."""

import sys

from tilegamut.cli.main import main

if __name__ == "__main__":
    sys.exit(main())

"""`python -m tilegamut` runs the command."""

import sys

from tilegamut.cli.main import main

sys.exit(main())

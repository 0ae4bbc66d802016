#!/usr/bin/env python
"""Django's management commands, on the market in FCP_DATA_DIR or at DATABASE_URL."""

import sys

from fcp.cli import manage

if __name__ == "__main__":
    sys.exit(manage(sys.argv))

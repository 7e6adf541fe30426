import sys

from depotplan.cli import main

sys.exit(main())

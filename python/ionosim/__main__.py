import sys

from ionosim.cli import main

sys.exit(main())

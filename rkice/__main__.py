import sys

from rkice.cli import main

sys.exit(main())

import sys

from igf.cli.main import main

sys.exit(main())

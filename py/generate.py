"""`python -m py.generate` is `efx generate`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parent))
    from efx.cli import main

    main(["generate", *sys.argv[1:]])

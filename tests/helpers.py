import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent


def efx(*arguments, cwd=None, env=None):
    """Run the command line as a user does."""
    return subprocess.run(
        [sys.executable, "-m", "efx", *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, **(env or {})},
        capture_output=True,
        text=True,
    )

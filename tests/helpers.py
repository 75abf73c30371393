import os
import shlex
import shutil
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


def in_shell(script, cwd=None, env=None, mounts=False):
    """Run a script in which `efx` is a command. With `mounts` it may mount disks of its own."""
    script = f'efx() {{ {shlex.quote(sys.executable)} -m efx "$@"; }}\n{script}'
    return subprocess.run(
        [*_UNSHARE * mounts, "bash", "-c", script],
        cwd=cwd,
        env={**os.environ, **(env or {})},
        capture_output=True,
        text=True,
        errors="replace",
    )


_UNSHARE = ["unshare", "--map-current-user", "--keep-caps", "--mount"]
CAN_MOUNT = bool(shutil.which("unshare")) and in_shell("", mounts=True).returncode == 0
"""Where this is false, the tests put a limit on file sizes in the place of a full disk."""

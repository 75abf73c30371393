"""For working on the proofs: `python -m efx.lean EFX.Defs some/File.lean …` checks each."""

import sys
from pathlib import Path

from efx import progress
from efx.errors import EfxError
from efx.lean.build import Lean


def main(targets: list[str]) -> None:
    progress.enabled = True
    try:
        lean = Lean()
        messages = lean.build(*(name for name in targets if not name.endswith(".lean")))
        for file in (Path(name) for name in targets if name.endswith(".lean")):
            lean.roots["Scratch"] = file.parent.resolve()
            messages += lean.build(f"Scratch.{file.stem}")
    except (EfxError, OSError) as error:
        sys.exit(str(error))
    print("\n".join([*messages, "ok"]))


if __name__ == "__main__":
    main(sys.argv[1:])

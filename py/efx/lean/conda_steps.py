"""The calls to py-rattler, as a program: `download PATH FILE` or `unpack FOLDER FILE SHA256`.

Unpacking holds Python's lock until it is done, so in efx's own process Ctrl-C would not stop it.
"""

import asyncio
import os
import sys
from pathlib import Path

CHANNEL = "conda-forge"


def main(step: str, first: str, *rest: str) -> None:
    from rattler import Channel, Client, Config
    from rattler.package_streaming import download_to_path, extract

    if step == "download":
        # The settings that the user gave for all of rattler's tools: mirrors and proxies.
        client = Client.from_config(Config.load_from_default_locations("efx"))
        asyncio.run(download_to_path(client, Channel(CHANNEL).base_url + first, Path(*rest)))
    else:
        file, pinned = rest
        # This is the hash of the very bytes that were unpacked.
        if extract(Path(file), Path(first))[0].hex() != pinned:
            raise ValueError(f"{file} has changed")


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except Exception as error:
        print(error, file=sys.stderr, flush=True)
        os._exit(1)
    os._exit(0)  # rattler's threads can crash a Python that shuts down in the usual way

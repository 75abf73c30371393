"""The tests have a cache of their own, so that no verdict of an earlier run can pass them."""

import os

import pytest

from caches import LIBRARY, share
from efx import cache
from efx.lean.build import Lean


def pytest_configure(config):
    if hasattr(config, "workerinput"):  # pytest-xdist's workers inherit the setting
        return
    users = cache.cache_folder()
    workspace = cache.workspace()
    os.environ["EFX_CACHE"] = str(workspace.__enter__())
    ours = cache.cache_folder()
    share(users, ours)
    config.add_cleanup(lambda: workspace.__exit__(None, None, None))
    config.add_cleanup(lambda: share(ours, users))


@pytest.fixture
def own_cache(monkeypatch):
    """A cache that one test may spoil. It starts with the WebAssembly Lean and some library."""
    monkeypatch.setenv("EFX_LEAN", "wasm")
    Lean().build(*LIBRARY)
    suites = cache.cache_folder()
    with cache.workspace() as root:
        monkeypatch.setenv("EFX_CACHE", str(root))
        share(suites, cache.cache_folder())
        yield cache.cache_folder()

"""The tests have a cache of their own, so that no verdict of an earlier run can pass them."""

import os

import pytest

from caches import LIBRARY, keep, share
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
    config.add_cleanup(lambda: keep(ours, users))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "own_cache" in item.fixturenames:
            item.add_marker("lean")
        if not any(map(item.get_closest_marker, ("lean", "slow", "thorough"))):
            item.add_marker("quick")


@pytest.fixture(autouse=True)
def lean_only_if_marked(request, tmp_path_factory):
    """Keeps Lean out of the quick tier: a test that asks for it without its marker fails."""
    if not request.node.get_closest_marker("quick"):
        yield
        return
    tripwire = tmp_path_factory.getbasetemp() / "no-lean"
    tripwire.write_text('#!/bin/sh\nrm "$0"\n')
    tripwire.chmod(0o755)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EFX_LEAN", str(tripwire))
        yield
    assert tripwire.exists(), "this test needs @pytest.mark.lean"


@pytest.fixture
def own_cache(monkeypatch):
    """A cache that one test may spoil. It starts with Lean and some of the library."""
    Lean().build(*LIBRARY)
    suites = cache.cache_folder()
    with cache.workspace() as root:
        monkeypatch.setenv("EFX_CACHE", str(root))
        share(suites, cache.cache_folder())
        yield cache.cache_folder()

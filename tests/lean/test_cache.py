"""A verdict from the cache is one that Lean gave, on those very bytes, to this user."""

import json
import os
import shutil
import stat
import time

import pytest

from caches import replace
from efx import CheckFailed, EfxError, cache, verify
from efx.lean.build import Lean
from efx.lean.outcome import require_whole_output
from helpers import ROOT, efx

pytestmark = pytest.mark.lean

RESULT = ROOT / "tests/released/v1/extremal"
GUARD = 'module\n#guard (include_str "data.txt") == "good"\n'


def entry_of(folder, module):
    (entry,) = (folder / "modules").glob(f"{module}-*")
    return entry


@pytest.mark.parametrize("file", ["data.txt", "A.lean"])
def test_a_file_that_is_mended_after_hashing_wins_no_verdict(file, tmp_path, monkeypatch):
    (tmp_path / "A.lean").write_text(GUARD)
    (tmp_path / "data.txt").write_text("good")
    good = (tmp_path / file).read_text()
    bad = good.replace("good", "garbage")
    compile_ = Lean._compile

    def mend_then_compile(*arguments):
        (tmp_path / file).write_text(good)
        compile_(*arguments)

    (tmp_path / file).write_text(bad)
    with monkeypatch.context() as patch:
        patch.setattr(Lean, "_compile", mend_then_compile)
        with pytest.raises(EfxError, match=r"changed during the check|Lean rejected"):
            Lean(roots={"T": tmp_path}).build("T.A")
    (tmp_path / file).write_text(bad)
    with pytest.raises(CheckFailed):
        Lean(roots={"T": tmp_path}).build("T.A")


def test_verify_says_when_a_verdict_is_cached_and_can_do_without(own_cache, monkeypatch):
    first, second = efx("verify", RESULT), efx("verify", RESULT)
    assert "more from the cache" in first.stderr  # the library
    assert ("From the cache" in first.stdout, "From the cache" in second.stdout) == (False, True)
    assert json.loads(efx("verify", RESULT, "--json").stdout)["theorems"][0]["cached"] is True

    def refuse(lean, module, modules):
        raise EfxError(f"Lean was asked about {module.name}")

    monkeypatch.setattr(Lean, "_compile", refuse)
    assert verify(RESULT)[0].cached
    with pytest.raises(EfxError, match=r"Lean was asked about EFX\."):
        verify(RESULT, fresh=True)


def test_a_store_of_its_own_takes_nothing_from_the_cache(own_cache):
    source = "module\nimport EFX.Defs\n#eval 1\n"
    with cache.workspace() as store:
        lean = Lean(store=store)
        assert lean.check(source) == ["1"]
    assert lean.checked == ["EFX.Defs", "Scratch.Main"]


def test_any_damage_to_an_entry_is_noticed(own_cache):
    entry = built_entry(own_cache)
    files = list(entry.iterdir())
    assert len(files) == 7
    for file in files:
        whole = file.read_bytes()
        for content in (None, b"", whole[:-1], whole[:-1] + b"?", b"[]" * len(whole)):
            replace(file, content)
            assert not cache.is_whole(entry), (file, content)
            file.write_bytes(whole)
    assert cache.is_whole(entry)
    assert not cache.is_whole(entry.rename(entry.with_name("another key")))


def built_entry(folder):
    Lean().check("module\n#eval 2\n")
    return entry_of(folder, "Scratch.Main")


def test_a_compiled_file_that_lean_cut_short_is_noticed(own_cache, tmp_path):
    module = Lean().modules("EFX.Defs")["EFX.Defs"]
    for file in built_entry(own_cache).glob("module.*"):
        whole = file.read_bytes()
        (tmp_path / "module.olean").write_bytes(whole)
        require_whole_output(module, tmp_path)
        for length in {*range(0, len(whole), 97), len(whole) - 1, len(whole) - 4}:
            (tmp_path / "module.olean").write_bytes(whole[:length])
            with pytest.raises(EfxError, match="cut short"):
                require_whole_output(module, tmp_path)


def test_the_cache_is_private(own_cache):
    assert stat.S_IMODE(own_cache.stat().st_mode) == 0o700
    assert {stat.S_IMODE(x.stat().st_mode) for x in built_entry(own_cache).glob("m*")} == {0o600}
    own_cache.chmod(0o777)
    done = efx("verify", RESULT)
    assert (done.returncode, "you alone can write to" in done.stderr) == (3, True)


def test_a_cache_that_somebody_else_prepared_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("EFX_CACHE", str(tmp_path))
    (tmp_path / "theirs").mkdir(0o700)
    (tmp_path / f"user-{os.geteuid()}").symlink_to("theirs")
    with pytest.raises(EfxError, match="you alone"):
        cache.cache_folder()
    monkeypatch.setattr(os, "geteuid", lambda: 54321)  # then the folder that it makes is another's
    with pytest.raises(EfxError, match="you alone"):
        cache.cache_folder()


def test_an_entry_without_a_seal_is_not_believed(own_cache):
    """Earlier releases wrote such entries."""
    lean = Lean()
    lean.texts["Wrong"] = "module\nexample : 1 = 2 := rfl\n"
    module = lean.modules("Wrong")["Wrong"]
    for forged in (lean.entry(module), own_cache.parent / "modules" / module.key[:32]):
        shutil.copytree(built_entry(own_cache), forged, ignore=shutil.ignore_patterns("seal.json"))
    with pytest.raises(CheckFailed):
        lean.build("Wrong")


def test_settings_outside_the_key_do_not_reach_lean(monkeypatch):
    monkeypatch.setenv("LEAN_SYSROOT", "/nowhere")
    assert Lean().check('module\n#eval IO.getEnv "LEAN_SYSROOT"\n') == ["none"]


def test_a_module_waits_for_one_that_is_rebuilt_below_a_whole_one(tmp_path):
    slow = "#eval IO.sleep 1500"
    (tmp_path / "Low.lean").write_text(f"module\npublic def low := 1\n{slow}\n")
    (tmp_path / "Middle.lean").write_text("module\npublic import T.Low\n")
    (tmp_path / "Top.lean").write_text("module\nimport T.Middle\nexample := low\n")
    with cache.workspace() as store:
        lean = Lean(roots={"T": tmp_path}, store=store)
        lean.at_once = 2
        lean.build("T.Middle")
        (entry,) = store.glob("T.Low-*")
        replace(entry / "module.olean", b"cut short")
        lean.build("T.Top")
    assert lean.checked == ["T.Low", "T.Middle", "T.Low", "T.Top"]


def test_entries_expire_unless_they_are_used(own_cache):
    lean = Lean()
    used, unused = (lean.entry(lean.modules(x)[x]) for x in ("EFX.Defs", "EFX.Sat"))
    (left := own_cache / "work" / "of a killed run").mkdir(parents=True)
    long_ago = time.time() - (cache.KEEP_DAYS + 1) * 86400
    for folder in (used, unused, left):
        os.utime(folder, (long_ago, long_ago))
    lean.check("module\nimport EFX.Defs\n")
    assert (used.exists(), unused.exists(), left.exists()) == (True, False, False)

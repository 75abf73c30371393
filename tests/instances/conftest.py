import pytest

from efx import read_instance


@pytest.fixture
def read(tmp_path, caplog, monkeypatch):
    """The instance, and what a Python program is told about it."""
    monkeypatch.setattr("efx.progress.enabled", False)

    def read(content, **options):
        caplog.clear()
        (tmp_path / "in").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_instance(tmp_path / "in", **options), caplog.text

    return read

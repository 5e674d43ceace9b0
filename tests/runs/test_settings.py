import pytest

from probeselect.model.errors import InputError
from probeselect.model.settings.server import ServerSettings


def test_the_environment_fills_in_what_is_not_given(monkeypatch, tmp_path):
    monkeypatch.setenv("PROBESELECT_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("PROBESELECT_MAX_RUNS", "7")
    monkeypatch.setenv("PROBESELECT_QUOTA_GB", "off")
    settings = ServerSettings.from_environment(max_runs=3)
    assert (settings.folder, settings.runs_at_once, settings.quota_gb) == (tmp_path, 3, None)


def test_a_bad_variable_is_named(monkeypatch):
    monkeypatch.setenv("PROBESELECT_MAX_RUNS", "many")
    with pytest.raises(InputError, match=r'^PROBESELECT_MAX_RUNS: "many" is not a whole number'):
        ServerSettings.from_environment()

import pytest

from probeselect import InputError
from probeselect.model.settings import Settings


@pytest.mark.parametrize("length", ["20-24", " 20 - 24", "20..24", (20, 24), [20.0, 24]])
def test_a_range_in_any_spelling(length):
    assert Settings(length=length).length == (20, 24)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"coverage": -1}, '--coverage: "-1" is not a whole number from 0 to 100'),
        ({"coverage": 1.5}, "--coverage"),
        ({"coverage": True}, "--coverage"),
        ({"effort": "nan"}, "--effort"),
        ({"length": "27-18"}, "LOW-HIGH"),
        ({"method": "best"}, "one of auto, sfps"),
        ({"coverage": 0, "separation": 0}, "both 0"),
        ({"method": "sfps", "max_group_size": 2}, "auto, grds, ocp"),
        ({"coverrage": 2}, '"coverrage" is not a setting'),
    ],
)
def test_unfit_values_are_named(values, message):
    with pytest.raises(InputError, match=message):
        Settings.from_dict(values)


def test_settings_survive_json_and_the_command_line():
    settings = Settings(coverage=5, tm=None, gc=(40, 60.5), virtual_probes=True)
    assert Settings.from_dict(settings.to_dict()) == settings
    typed = " ".join(settings.as_arguments())
    assert typed == "--coverage 5 --virtual-probes --tm off --gc 40-60.5"

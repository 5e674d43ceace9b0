import panel_material_ui as pmui
import pytest

from probeselect.dashboard.start.fields import explain
from probeselect.dashboard.start.presets import CUSTOM, PRESETS, preset_of
from probeselect.dashboard.start.reading_form import ReadingForm
from probeselect.dashboard.start.settings_form import SettingsForm
from probeselect.dashboard.wording import by_label
from probeselect.model.errors import InputError
from probeselect.model.options import option
from probeselect.model.settings import Settings
from probeselect.model.settings.assays import ASSAYS
from probeselect.model.settings.reading import InputLimits


@pytest.fixture
def form():
    return SettingsForm()


def test_an_untouched_form_gives_the_defaults(form):
    assert form.settings() == Settings()


def test_every_setting_has_a_place_on_the_page(form):
    form.sequences = True
    reading = ReadingForm(form.fields)
    places = [form.__panel__(), reading.offered, reading.unfold()]
    for fold in form.__panel__().select(pmui.Accordion):
        fold.active = [0]
    shown = {id(widget) for place in places for widget in place.select()}
    placed = {name for name, field in form.fields.items() if id(field.widget) in shown}
    assert placed == Settings.specs().keys() - InputLimits.specs()


def test_a_folded_field_shows_what_it_was_told_before_it_was_opened(form):
    form.load({"seed": 7, "method": "sfps", "max_group_size": 2})
    assert form.fields["seed"].widget.value == "7"
    assert form.fields["method"].widget.error_state


def test_the_servers_limits_are_not_offered():
    form = SettingsForm()
    form.load({"max_targets": 10**9, "coverage": 3})
    assert form.settings() == Settings(coverage=3)


def test_settings_survive_the_form(form):
    settings = Settings(
        coverage=0, tm=None, gc=(30.5, 60), time_limit=2.5, targets_in="columns", class_field="-1"
    )
    form.load({name: getattr(settings, name) for name in Settings.specs()})
    assert form.settings() == settings


@pytest.mark.parametrize("name", PRESETS)
def test_each_preset_is_valid_and_recognised(form, name):
    form.load(PRESETS[name])
    assert preset_of(form.settings().to_dict()) == name
    assert preset_of(PRESETS[name] | {"coverage": 77}) == CUSTOM


def test_an_unfit_value_is_explained_at_its_widget_until_it_is_mended(form):
    widget = form.fields["length"].widget
    widget.value = "27-18"
    assert widget.error_state
    assert '"27-18" is not a range' in widget.helper_text
    with pytest.raises(InputError, match="Length"):
        form.settings()
    widget.value = "20"
    assert not widget.error_state
    assert form.settings().length == (20, 20)


def test_hidden_chemistry_does_not_block_a_matrix(form):
    form.fields["length"].widget.value = "long"
    form.matrix = True
    assert form.settings() == Settings()


def test_fields_that_disagree_are_named_by_their_labels(form):
    form.load({"coverage": 0, "separation": 0})
    assert "“Coverage” and “Separation” are both 0" in form.fields["coverage"].widget.helper_text


@pytest.mark.parametrize(("separation", "wrong"), [(3, 1), (4, 1), (5, 2), (10, 4)])
def test_separation_promises_no_more_than_it_corrects(separation, wrong):
    assert f"survives {wrong} wrong" in explain(Settings.specs()["separation"], separation)


def test_a_quoted_name_is_not_taken_for_a_flag():
    assert by_label(f'"--seed": set {option("seed")}') == '"--seed": set “Seed”'


def test_a_field_that_the_preview_advises_stays_in_view_until_the_files_go(form):
    reading = ReadingForm(form.fields)

    def within(holder):
        return {name for name, field in form.fields.items() if field.view in holder.objects}

    reading.suit("unreadable", ["threshold", "classes"])
    assert within(reading.offered) == {"threshold"}
    reading.suit("matrix", [])
    assert within(reading.offered) == {"threshold", "targets_in"}
    assert not within(reading.unfold()) & {"threshold", "target_per", "circular"}
    reading.suit(None, [])
    assert not within(reading.offered)


def in_view(form):
    return {name for name, field in form.fields.items() if field.view.visible}


def test_only_the_settings_of_the_chosen_rule_are_shown_and_used(form):
    assert in_view(form) & {"margin", "unsure_within"} == {"margin"}
    form.fields["margin"].widget.value = "9"
    form.fields["binding"].widget.value = "count"
    assert in_view(form) & {"margin", "unsure_within"} == {"unsure_within"}
    assert form.settings() == Settings(binding="count")
    form.fields["binding"].widget.value = "duplex"
    assert form.settings() == Settings(margin=9)


@pytest.mark.parametrize("assay", ASSAYS)
def test_choosing_an_assay_fills_in_its_values(form, assay):
    form.fields["assay"].widget.value = "fish"
    form.fields["assay"].widget.value = assay
    assert form.settings() == Settings(assay=assay)


@pytest.mark.parametrize(
    "settings",
    [
        Settings(assay="snp", length=(18, 27), tm=None),
        Settings(assay="fish", temperature=40),
        Settings(assay="fish", target_type="dna", formamide=0),
        Settings(unsure_within=0),
        Settings(bind_within=0, unsure_within=1),
    ],
    ids=lambda settings: " ".join(settings.as_arguments()),
)
def test_settings_that_preset_each_other_survive_the_form_and_the_shell(form, settings):
    form.load(vars(settings))
    assert form.settings() == settings
    words = settings.as_arguments()
    typed = {flag[2:].replace("-", "_"): v for flag, v in zip(words[::2], words[1::2], strict=True)}
    assert Settings(**typed) == settings

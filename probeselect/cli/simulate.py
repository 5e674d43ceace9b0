"""`probeselect simulate`."""

from pathlib import Path
from typing import Annotated

from probeselect.cli.console import deliver, say, say_findings, watching
from probeselect.cli.decode import ClassesPath, MatrixPath
from probeselect.cli.options import one_file, output_option, with_settings
from probeselect.model.settings.decoding import SimulationSettings
from probeselect.model.wording import counted

SHOWN_CONFUSIONS = 5
_MISTAKES = {
    "mistaken": "{present} taken for {named}",
    "missed": "{present} missed",
    "extra": "{named} named though absent",
}


@with_settings(SimulationSettings)
def simulate(
    matrix: MatrixPath,
    settings: SimulationSettings,
    classes: ClassesPath = None,
    output: Annotated[
        Path | None,
        output_option("--output", "-o", help="Accuracy by size of sample; by default, printed."),
    ] = None,
    confusions: Annotated[
        Path | None, output_option(help="The targets most often confused, missed or added.")
    ] = None,
) -> None:
    """Estimate how often a panel names samples correctly, before ordering it."""
    from probeselect.formats.writers.exports import check_outputs, table_file
    from probeselect.pipeline.decoding import read_panel, simulate_panel
    from probeselect.pipeline.inputs import Inputs

    inputs = Inputs((one_file(matrix),), classes=one_file(classes) if classes else None)
    check_outputs([output, confusions], inputs.paths())
    with watching() as monitor:
        simulation = simulate_panel(read_panel(inputs, settings, monitor), settings, monitor)
    deliver(table_file(simulation.accuracy, output), output)
    if confusions:
        deliver(table_file(simulation.confusions, confusions), confusions)
    say_findings([*simulation.notes, *simulation.sentences()], simulation.warnings)
    commonest = simulation.confusions.head(SHOWN_CONFUSIONS).to_dict("records")
    if commonest:
        say("The commonest mistakes:")
    for row in commonest:
        say(f"  {_MISTAKES[row['kind']].format(**row)}, {counted(row['count'], 'time')}")

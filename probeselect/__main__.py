from probeselect.cli.main import run

run()

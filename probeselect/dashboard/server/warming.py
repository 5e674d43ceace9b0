"""The work that the first visitor would otherwise wait for, done before the server is ready."""

import gc
import pkgutil
from importlib import import_module
from pathlib import Path

import holoviews as hv
import pandas as pd
import panel as pn
from bokeh.document import Document
from bokeh.settings import settings as bokeh_settings
from panel.io.resources import DIST_DIR, Resources, bundle_resources
from panel_material_ui.base import BUNDLE_PATH

from probeselect import dashboard
from probeselect.dashboard.run.charts import CourseCharts
from probeselect.dashboard.server.static_files import compressed
from probeselect.dashboard.start.settings_form import SettingsForm
from probeselect.dashboard.start.view import StartView
from probeselect.plots.theme import figure_of, themed
from probeselect.runs.service import RunService
from probeselect.runs.workspace import LOCAL_USER

# With Python's own 700, building one page sets off several collections of all the open pages.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def warm_up(service: RunService) -> None:
    """Load what pages will need. An import in mid-service would hold up every open page."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    workspace = service.for_user(LOCAL_USER)  # which has a worker load meanwhile
    for module in pkgutil.walk_packages(dashboard.__path__, f"{dashboard.__name__}."):
        import_module(module.name)
    views = pn.Column(
        StartView(workspace, lambda run: None),
        SettingsForm(),
        CourseCharts(dark=False),
        pn.pane.Bokeh(figure_of(themed(hv.Curve([0, 1])))),
        pn.widgets.Tabulator(pd.DataFrame({"probe": ["p1"]})),
    )
    document = Document()
    document.add_root(root := views.get_root(document))
    document.to_json()
    bundle_resources([root], Resources(mode="server"))
    views._cleanup(root)
    scripts = Path(bokeh_settings.bokehjs_path()) / "js"
    bokeh = [scripts / f"bokeh{part}.min.js" for part in ("", "-widgets", "-tables")]
    for script in (*bokeh, DIST_DIR / "panel.min.js", BUNDLE_PATH):
        compressed(script)
    # Panel collects garbage whenever a page closes; this spares it the libraries' own objects.
    gc.collect()
    gc.freeze()

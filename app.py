"""The dashboard, for `panel serve app.py`. `probeselect serve` adds logins and its own options."""

from probeselect.dashboard.page import visitor_page

visitor_page().servable()

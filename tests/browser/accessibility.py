"""What axe-core finds on a page."""

from axe_playwright_python.sync_playwright import Axe


def serious_faults(page):
    """A line for each element with a serious or critical fault, in the page as it is now."""
    found = Axe().run(page).response["violations"]
    return [
        f"{rule['id']}: {node['html'][:200]} {node['failureSummary'][-200:]}"
        for rule in found
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"]
    ]

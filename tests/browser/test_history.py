import re

from playwright.sync_api import expect

from probeselect.runs.accounts import Accounts
from probeselect.samples import FOLDER
from tests.browser.driver import Dashboard

PASSWORD = "a password for the tests"


def test_runs_are_named_compared_reopened_rerun_and_deleted(dashboard, page, tmp_path):
    (path := tmp_path / "history.csv").write_bytes((FOLDER / "table1.csv").read_bytes())
    dashboard.run_file(path)
    first = page.url
    dashboard.button("Change settings").click()
    dashboard.choose("Preset", "Minimal")
    expect(dashboard.text("If it fails, the target is missed")).to_be_visible()
    dashboard.start()
    dashboard.wait_for_result()

    dashboard.go_to("History")
    name = "<b>history</b> ![a](x)"
    dashboard.button("Rename: history.csv: coverage 2, separation 2").click()
    dashboard.set("Name", name)
    dashboard.button("Rename").click()
    expect(dashboard.button(f"Open: {name}")).to_have_text(name)
    page.get_by_role("checkbox", name=name).check()
    page.get_by_role("checkbox", name="history.csv").check()
    expect(page.get_by_role("row", name=re.compile("^Panel 4 probes.* 3 probes"))).to_be_visible()

    dashboard.button(f"Open: {name}").click()
    page.wait_for_url(first)
    dashboard.go_to("History")
    dashboard.start("Run again: history.csv: coverage 1, separation 1")
    expect(dashboard.text("3 probes")).to_be_visible()
    dashboard.go_to("History")
    dashboard.button(f"Delete: {name}").click()
    dashboard.button("Delete").click()
    expect(dashboard.button(f"Open: {name}")).to_have_count(0)
    dashboard.open(first)
    expect(dashboard.text("There is no such run")).to_be_visible()


def test_a_colleague_sees_a_run_once_it_is_shared(page, start_server, tmp_path):
    for user in ("owner", "colleague"):
        Accounts(tmp_path / "data").add(user, PASSWORD)
    server, dashboard = start_server(), Dashboard(page)

    def log_in(user):
        page.locator("input[name=name]").fill(user)
        page.locator("input[name=password]").fill(PASSWORD)
        page.keyboard.press("Enter")
        expect(dashboard.text(f"Logged in as {user}")).to_be_visible()

    page.goto(server.url)
    log_in("owner")
    dashboard.run_file(FOLDER / "table1.csv")
    dashboard.go_to("History")
    page.get_by_role("button", name="Share with the lab").click()
    expect(page.get_by_role("button", name="Stop sharing")).to_be_visible()
    page.get_by_role("link", name="Log out").click()
    log_in("colleague")
    dashboard.go_to("History")
    expect(dashboard.text("Shared by owner")).to_be_visible()
    expect(page.get_by_role("button", name="Delete")).to_have_count(0)
    page.get_by_role("button", name="Open: table1").click()
    expect(dashboard.button("Download CSV")).to_be_visible()

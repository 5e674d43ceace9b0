import pytest
from playwright.sync_api import expect

from tests.browser.driver import Dashboard
from tests.browser.logins import add_users, log_in, log_out

NOT_SHARED = "There is no such run"


@pytest.mark.extended
def test_a_runs_address_opens_nothing_until_its_owner_shares_it(start_server, page, tmp_path):
    accounts = add_users(tmp_path / "data", "owner", "colleague")
    server = start_server()
    user = log_in(page, server.url, "owner")
    user.run_sample()
    address, panel = page.url, user.download(user.button("Download CSV"))
    log_out(page)

    sent = []
    page.on("websocket", lambda socket: socket.on("framereceived", sent.append))
    log_in(page, address, "colleague")
    assert page.url == address
    expect(user.text(NOT_SHARED)).to_be_visible()
    user.go_to("History")
    expect(user.text("No runs here yet")).to_be_visible()
    a_probe = panel.decode("utf-8-sig").splitlines()[1].split(",")[1]
    assert sent
    assert not [frame for frame in sent if a_probe in str(frame) or "Sample: " in str(frame)]
    log_out(page)

    log_in(page, server.url + "?view=history", "owner")
    page.locator("[data-action=share]").click()
    expect(page.get_by_text("Shared").first).to_be_visible()
    log_out(page)
    log_in(page, address, "colleague")
    expect(user.text("shared by owner")).to_be_visible()
    assert user.download(user.button("Download CSV")) == panel

    accounts.remove("colleague")
    expect(page.get_by_role("heading", name="Log in")).to_be_visible()
    assert "Traceback" not in server.log.read_text()


@pytest.mark.extended
def test_a_page_says_so_when_its_server_has_gone(start_server, page):
    server = start_server()
    user = Dashboard(page).open(server.url.replace("localhost", "127.0.0.1"))
    user.button("Run a sample").click(trial=True)
    server.process.terminate()
    expect(user.text("The connection to the server was lost")).to_be_visible()
    assert server.process.wait(60) == 0
    # Bokeh logs an error if the page still had something to say.
    page.problems[:] = [problem for problem in page.problems if "not connected" not in problem]
    assert "Traceback" not in server.log.read_text()

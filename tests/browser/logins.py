"""Accounts and the login form, for the browser tests."""

from playwright.sync_api import expect

from probeselect.runs.accounts import Accounts
from tests.browser.driver import Dashboard
from tests.server.visitor import PASSWORD


def add_users(data_dir, *names):
    accounts = Accounts(data_dir)
    for name in names:
        accounts.add(name, PASSWORD)
    return accounts


def log_in(page, url, name):
    page.goto(url)
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_text(f"Logged in as {name}")).to_be_visible()
    return Dashboard(page)


def log_out(page):
    page.get_by_role("link", name="Log out").click()
    expect(page.get_by_role("heading", name="Logged out")).to_be_visible()

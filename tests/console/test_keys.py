"""Each key sees what it may do, and nothing that it opens is refused."""

import pytest
from playwright.sync_api import expect

from tests.console.steps import confirm, fits_the_screen, follow, keys, press
from tests.service.harness import EXAMPLE, finished, make_key, serving, small_base


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    small_base(folder := tmp_path_factory.mktemp("guarded"))
    admin = make_key(folder, "admin")
    with serving(folder) as client:
        client.folder, client.headers["Authorization"] = folder, f"Bearer {admin}"
        client.upload(EXAMPLE.read_bytes(), name="校正")
        yield client


def give(page, key):
    page.get_by_role("textbox", name="API key").fill(key)
    confirm(page, "Use this key")


def test_a_key_is_asked_for_and_one_that_converts_sees_only_typing(visit, guarded):
    page = visit("", at=guarded)
    give(page, "wrong")
    expect(page.get_by_role("alert")).to_contain_text("did not accept")
    give(page, make_key(guarded.folder, "convert"))
    keys(page, "gakkou", "Space", "Enter")
    expect(page.locator("textarea")).to_have_value("学校")
    expect(page.locator("nav a")).to_have_text(["Type"])
    expect(page.get_by_role("button", name="Why?")).to_be_visible()
    expect(page.get_by_role("button", name="Fix for everyone")).to_have_count(0)
    expect(page.get_by_label("User")).to_have_count(0)
    page.goto("/#/train")
    expect(page.get_by_role("alert")).to_contain_text("Your key does not allow this.")
    press(page, "Forget the key")
    expect(page.get_by_role("dialog")).to_be_visible()
    assert page.evaluate("sessionStorage.length") == 0


@pytest.mark.parametrize(
    ("options", "tabs"),
    [
        ("-s train", "Corpora Train Style Versions Users"),
        ("-s learn", "Quality Users"),
        ("-s convert,learn --user aoi", "Type Users"),
        ("-s convert,train --alias default", "Type Corpora Users"),
    ],
)
def test_no_page_that_a_key_is_shown_is_refused(visit, guarded, options, tabs):
    page, refused = visit("", at=guarded), []
    page.on("response", lambda reply: reply.status == 403 and refused.append(reply.url))
    give(page, finished(guarded.folder, "keys", "create", "test", *options.split()))
    expect(page.locator("nav a")).to_have_text(tabs.split())
    for tab in tabs.split():
        follow(page, tab)
        expect(page.locator("h1")).to_contain_text(tab, ignore_case=True)
        fits_the_screen(page)
        expect(page.get_by_role("button", name="Gate's limits")).to_have_count(0)
        if (link := page.locator("main a.name, main a[href='#/team']").first).count():
            title = page.locator("h1").inner_text()
            link.click()
            expect(page.locator("h1")).not_to_have_text(title)
            fits_the_screen(page)
            expect(page.get_by_role("button", name="Promote")).to_have_count(0)
    assert not refused

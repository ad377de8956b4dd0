from playwright.sync_api import expect

from tests.console.steps import MARKUP, confirm, keys, press

READING, TEXT = "はしをわたる", "端を渡る"


def test_from_a_wrong_conversion_to_a_fix_for_everyone(visit, server):
    page = visit("type")
    page.locator("textarea").focus()
    keys(page, "hasiwowataru")
    expect(page.locator(".best li").first).to_contain_text("渡る")
    press(page, "Why?")
    for expected in (MARKUP, TEXT):
        page.get_by_label("The text that you expected").fill(expected)
        confirm(page, "Explain")
        expect(page.locator(".side.new > p")).to_have_text(expected)
    expect(page.locator(".side.new mark")).to_have_text("端")
    confirm(page, "Fix for everyone")
    expect(page.get_by_label("Right text")).to_have_value(TEXT)
    press(page, "Make the version")
    expect(page.locator("h1")).to_have_text(f"Fix: {TEXT}")
    expect(page.get_by_role("cell", name=TEXT)).to_be_visible()
    expect(page.get_by_role("dialog")).to_have_count(0)

    press(page, "Promote")
    page.get_by_label("Alias").fill("fixed")
    page.get_by_label("There is no alias fixed. Make it.").check()
    confirm(page, "Promote")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert server.first(READING, model="fixed") == TEXT

    page.goto("/#/versions/base")
    expect(page.locator("h1")).to_contain_text("base")
    press(page, "Promote")
    page.get_by_label("Alias").fill("fixed")
    confirm(page, "Promote")
    expect(page.get_by_role("dialog")).to_contain_text("To keep both")
    confirm(page, "Apply the pins again")
    expect(page.get_by_role("cell", name=TEXT)).to_be_visible()

    page.goto("/#/versions")
    page.get_by_text("Pins (1)").click()
    press(page, "Unpin")
    confirm(page, "Unpin")
    expect(page.get_by_text("Pins (1)")).to_have_count(0)
    assert server.every("/v1/aliases/fixed/pins") == []
    assert server.delete("/v1/aliases/fixed").is_success

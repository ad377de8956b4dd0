import pytest
from playwright.sync_api import expect

from tests.console.steps import (
    MARKUP,
    choose_file,
    confirm,
    downloaded,
    fits_the_screen,
    press,
    shows_markup_as_text,
)
from tests.service.harness import ok, serving, small_base


@pytest.fixture(scope="module")
def team(tmp_path_factory):
    """A server of its own, since its `default` moves."""
    small_base(folder := tmp_path_factory.mktemp("team"))
    with serving(folder) as client:
        yield client


def test_a_style_is_edited_with_a_preview_and_made_a_version(visit, team):
    things = ("資料", "日程", "図面", "金額", "住所", "在庫")
    team.upload("".join(f"{thing}をご覧ください。\n" for thing in things) + "お待ち下さい。\n")
    page = visit("style", at=team)
    preview = page.locator(".previewed")
    page.get_by_label("Long vowels").select_option("drop")
    expect(preview).to_contain_text("サーバの点検")
    choose_file(page, "rules.csv", f"誤,正\n行う,行なう\n{MARKUP},\n".encode("cp932"))
    expect(preview).to_contain_text("行ないます")
    shows_markup_as_text(page)
    press(page, "Propose rules")
    expect(page.get_by_role("cell", name="下さい 1, ください 6")).to_be_visible()
    page.get_by_label("下さい → ください").check()
    press(page, "Add the chosen rules")
    expect(preview).to_contain_text("ご確認ください")

    press(page, "Add a spelling")
    page.keyboard.type("行う")
    page.get_by_label("Write", exact=True).last.fill("おこなう")
    expect(page.locator(".pair").last).to_contain_text("contradicts")
    page.reload()
    page.get_by_role("button", name="Remove").last.click()
    press(page, "Make a version")
    page.get_by_role("link", name="Open its style").click()
    expect(page.locator(".pair")).to_have_count(2)
    expect(page.get_by_label("Long vowels")).to_have_value("drop")
    assert '"下さい","ください"' in downloaded(page, "Export as CSV").decode("utf-8-sig")
    assert "expected: ください" in downloaded(page, "Export for prh").decode()
    page.get_by_label("Long vowels").select_option("keep")
    press(page, "Discard my changes")
    confirm(page, "Discard my changes")
    expect(page.get_by_label("Long vowels")).to_have_value("drop")


def test_one_action_serves_what_people_keep_changing(visit, team):
    events = [
        ("はしをわたる", "橋を渡る", "端を渡る"),
        ("こどもが", "子供が", "子どもが"),
        ("きかん", "期間", "器官"),
    ]
    for user in ("aoi", "ren", "mio"):
        for reading, offered, text in events:
            event = {"reading": reading, "offered": offered, "text": text}
            ok(team.post(f"/v1/users/{user}/feedback", json=event))
    page = visit("quality", at=team, viewport={"width": 360, "height": 700})
    page.get_by_role("row", name="器官").get_by_role("button", name="Dismiss").click()
    confirm(page, "Dismiss")
    expect(page.get_by_text("期間 → 器官")).to_have_count(0)
    for change in ("橋を渡る → 端を渡る", "子供 → 子ども"):
        page.get_by_label(change).check()
    fits_the_screen(page)
    press(page, "Apply the chosen ones")
    expect(page.get_by_text("default now serves a version with them.")).to_be_visible()
    expect(page.get_by_text("There is nothing that three")).to_be_visible()
    assert team.first("こどもがはしをわたる") == "子どもが端を渡る"
    assert len(ok(team.get("/v1/aliases/default"))["policy"]["pinned"]) == 1
    page.reload()
    expect(page.locator(".plot .promotion")).to_have_count(1)
    page.get_by_label("Old").select_option("base")
    press(page, "Compare")
    expect(page.locator(".figures")).to_contain_text("Errors fixed")

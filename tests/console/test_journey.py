import json
from urllib.parse import quote

from playwright.sync_api import expect

from tests.console.steps import (
    MARKUP,
    choose_file,
    confirm,
    downloaded,
    fits_the_screen,
    follow,
    keys,
    press,
    shows_markup_as_text,
)
from tests.service.harness import EXAMPLE

READING, ADAPTED = "にゅうこうがおわりました", "入稿が終わりました"
SECTIONS = ("type", "corpora", "train", "versions", "compare", "users", "team")
PHONE = {"viewport": {"width": 360, "height": 740}, "locale": "ja-JP", "color_scheme": "dark"}


def test_from_a_file_to_a_served_version_and_back(visit, server):
    page = visit("corpora")
    upload(page)
    corpus = page.url.split("#/")[1]
    train(page)
    version = page.url.split("#/")[1]
    read_the_report(page, server)
    try_it_beside_the_base(page)
    promote_and_roll_back(page, server)
    compare(page)

    phone = visit("type", **PHONE)
    for fragment in (*SECTIONS, corpus, version):
        phone.goto(f"/?{fragment}#/{fragment}")
        fits_the_screen(phone)
    expect(phone.locator(".verdict")).to_contain_text("誤り")


def upload(page):
    choose_file(page, "empty.txt", b"")
    expect(page.get_by_role("alert")).to_contain_text("The file is empty")
    content = f"{MARKUP}の再校です。\n".encode("cp932") + EXAMPLE.read_text().encode("cp932")
    choose_file(page, f"{MARKUP}.txt", content + b"\x01\n")
    expect(page.locator("h1")).to_have_text(f"{MARKUP}.txt")
    expect(page.locator(".figures").first).to_contain_text("cp932")
    expect(page.get_by_role("cell", name="It holds U+0001")).to_be_visible()
    expect(page.get_by_role("cell", name=f"{MARKUP}の再校です。")).to_be_visible()
    expect(page.get_by_text("Too small:")).to_be_visible()
    shows_markup_as_text(page)


def train(page):
    follow(page, "Train on it")
    expect(page.get_by_label("Method", exact=True)).to_have_value("auto")
    page.get_by_label("Method", exact=True).select_option("interpolation")
    page.get_by_label("Name", exact=True).fill(MARKUP)
    page.get_by_text("More settings").click()
    page.get_by_label("weight", exact=True).fill("7")
    press(page, "Start training")
    expect(page.get_by_role("alert")).to_contain_text("weight: Give 1 or less.")

    page.get_by_label("weight", exact=True).fill("０．３")
    press(page, "Start training")
    press(page, "Cancel")
    expect(page.get_by_text("Cancelled")).to_be_visible()
    press(page, "Start training")
    expect(page.get_by_role("progressbar")).to_be_visible()
    follow(page.get_by_role("listitem").filter(has_text=MARKUP), "Read the report")
    expect(page.locator("h1")).to_have_text(MARKUP)


def read_the_report(page, server):
    report = server.read(f"/v1/models/{page.url.split('/')[-1]}/report")
    expect(page.locator(".verdict")).to_contain_text(f"{report['sentences']} sentences")
    expect(page.locator(".changes").first).to_contain_text("校")
    expect(page.locator(".plot .tested")).to_be_visible()
    page.get_by_role("radiogroup").get_by_text("Fixed").click()
    example = next(e for e in report["examples"] if e["kind"] == "fixed")
    row = page.locator(".example.fixed .new", has_text=example["new"])
    expect(row.locator("mark")).to_have_text([example["new"][a:b] for a, b in example["new_spans"]])
    assert example["new"] in downloaded(page, "Download for Excel").decode("utf-8-sig")
    assert "\t責了\t" in downloaded(page, "Microsoft IME").decode("utf-16")
    expect(page.get_by_text("Import the file with")).to_be_visible()
    shows_markup_as_text(page)


def try_it_beside_the_base(page):
    follow(page, "Try it")
    keys(page, "nyuukougaowarimashita")
    adapted, base = (page.locator(".best").nth(side).locator("li").first for side in (0, 1))
    expect(adapted).to_contain_text(ADAPTED)
    expect(adapted.locator("mark").first).to_contain_text("稿")
    expect(base).not_to_contain_text(ADAPTED)
    page.go_back()


def promote_and_roll_back(page, server):
    press(page, "Promote")
    confirm(page, "Promote")
    expect(page.locator(".heading .badge")).to_have_text("default")
    assert server.first(READING) == ADAPTED

    page.goto("/#/versions/base")
    expect(page.get_by_text("A base has no parent")).to_be_visible()
    press(page, "Promote")
    confirm(page, "Promote")
    expect(page.get_by_role("alert")).to_contain_text("more errors on the served version's test")
    assert server.first(READING) == ADAPTED
    confirm(page, "Gate's limits")
    expect(page.get_by_label("Least error reduction (%)")).to_have_value("0")
    page.keyboard.press("Escape")
    page.get_by_label("Override the gate").check()
    confirm(page, "Promote")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert server.first(READING) != ADAPTED

    follow(page, "Versions")
    expect(page.locator(".lineage ul ul")).to_contain_text(MARKUP)
    page.get_by_text("History", exact=True).click()
    expect(page.get_by_text("Forced")).to_be_visible()
    press(page, "Gate's limits")
    page.get_by_label("New errors, as a share").fill("")
    page.get_by_label("Rise in errors on the served").fill("1.1")
    confirm(page, "Save")
    expect(page.get_by_text("test sentences: 10% → 1.1%")).to_be_attached()
    policy = server.read("/v1/aliases/default")["policy"]
    assert (policy["max_error_ratio"], round(policy["max_served_loss"], 9)) == (None, 0.011)
    for is_adapted in (True, False):
        button = page.get_by_role("button", name="Roll back").element_handle()
        button.click()
        confirm(page, "Roll back")
        # Until the page is drawn again, it knows only the earlier revision, which is refused.
        button.wait_for_element_state("hidden")
        assert (server.first(READING) == ADAPTED) is is_adapted


def compare(page):
    follow(page, "Compare two versions")
    page.get_by_label("Test on").select_option(index=1)
    press(page, "Compare")
    expect(page.locator(".verdict")).to_contain_text("Better")
    expect(page.get_by_text("sentences overlap")).to_be_visible()
    expect(page.locator(".example:visible").first).to_be_visible()


def test_a_large_file_shows_its_progress(visit):
    page = visit("corpora")
    choose_file(page, "large.txt", EXAMPLE.read_bytes() * 20)
    expect(page.get_by_role("progressbar", name="Being read")).to_be_visible()
    expect(page.get_by_text("As it was understood")).to_be_visible()
    press(page, "Delete")
    confirm(page, "Delete")
    expect(page.locator("h1")).to_have_text("Corpora")
    expect(page.locator(".loading")).to_have_count(0)
    expect(page.get_by_text("large.txt")).to_have_count(0)


def test_a_users_learning_dictionary_and_erasure(visit, server):
    page, name = visit("users"), f"花 #?%{MARKUP}"
    page.get_by_label("Open or add a user").fill(name)
    press(page, "Open")
    page.get_by_label("Reading", exact=True).fill("まーくあっぷ")
    page.get_by_label("Word", exact=True).fill(MARKUP)
    press(page, "Add")
    expect(page.get_by_role("cell", name=MARKUP)).to_be_visible()
    choose_file(page, "words.txt", "かみしろざわ\t神代澤\t姓\nよみだけ\t\t名詞\n".encode("utf-16"))
    expect(page.get_by_text("Added 1 word. Already there: 0. Lines skipped: 1.")).to_be_visible()
    assert "かみしろざわ\t神代澤\t姓" in downloaded(page, "Download").decode()

    follow(page, "Type as this user")
    keys(page, "ma-kuappu", "Space", "Space", "Shift+Space")
    expect(page.get_by_role("listbox", name="Candidates")).to_contain_text(MARKUP)
    shows_markup_as_text(page)
    keys(page, "Enter")
    expect(page.locator(".learned")).to_contain_text(MARKUP)
    page.go_back()
    press(page, "Measure the effect")
    expect(page.locator(".verdict")).to_contain_text("1 sentence")
    assert json.loads(downloaded(page, "Export everything"))["feedback"][0]["text"] == MARKUP
    shows_markup_as_text(page)
    [event] = server.every(feedback := f"/v1/users/{quote(name, safe='')}/feedback")
    press(page, "Forget")
    expect(page.get_by_role("button", name="Put back")).to_be_visible()
    assert server.every(feedback) == []
    press(page, "Put back")
    expect(page.get_by_role("button", name="Forget")).to_be_visible()
    assert [each["text"] for each in server.every(feedback)] == [event["text"]]
    press(page, "Copy to a shared corpus")
    expect(page.get_by_text("As it was understood")).to_be_visible()
    expect(page.get_by_role("cell", name=event["reading"]).last).to_be_visible()
    page.go_back()

    press(page, "Erase")
    confirm(page, "Erase")
    expect(page.locator("h1")).to_have_text("Users")
    assert name not in [user["name"] for user in server.every("/v1/users")]


def test_the_language_and_the_theme_are_remembered(visit):
    page = visit("nowhere")
    expect(page.get_by_text("There is no such page.")).to_be_visible()
    light = page.evaluate("getComputedStyle(document.body).backgroundColor")
    press(page, "Dark theme")
    press(page, "日本語")
    page.reload()
    expect(page.get_by_text("ページが見つかりません。")).to_be_visible()
    expect(page.locator("html")).to_have_attribute("lang", "ja")
    expect(page.locator("body")).not_to_have_css("background-color", light)

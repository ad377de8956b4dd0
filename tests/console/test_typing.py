import random

import pytest
from playwright.sync_api import expect

from app.console.script import script
from app.service.auth import keys as api_keys
from najimi.text.romaji import SHIFT, TABLE, romaji_to_kana
from tests.console.steps import confirm, keys, press
from tests.service.harness import opened

READ_ROMAJI = """async ([texts, shift]) => {
    const { Reading } = await import("/opened.js");
    return texts.map((text) => {
        const reading = new Reading();
        for (const key of text) key === shift ? reading.close() : reading.type(key);
        return reading.text;
    });
}"""


@pytest.fixture
def page(visit):
    return visit("type")


def text(page):
    return page.locator("textarea").input_value()


def composition(page):
    return "".join(page.locator("najimi-composition").all_text_contents())


def segments(server, reading, **options):
    body = {"text": reading, "segments": True, "typos": True, **options}
    return server.post("/v1/convert", json=body).json()["segments"]


def test_any_keys_read_as_they_do_on_the_server(page):
    source = script() + b"export { Reading };"
    page.route("**/opened.js", lambda r: r.fulfill(body=source, content_type="text/javascript"))
    pick, others = random.Random(8), ["n", "tta", "PDF", "Wi", "03", "@", ".com", "-", "no", SHIFT]
    texts = ["".join(pick.choices([*TABLE, *others * 20], k=6)) for _ in range(500)] + [*TABLE]
    assert page.evaluate(READ_ROMAJI, [texts, SHIFT]) == list(map(romaji_to_kana, texts))


def test_editing_a_reading(page):
    keys(page, "kyouhat")
    assert (composition(page), text(page)) == ("きょうはt", "")
    keys(page, "Backspace", "ArrowLeft", "ni", "Home", "Delete", "shi")
    assert composition(page) == "しょうには"
    keys(page, "Escape", "gakkou", "F7", "Enter", "ga-do", "F8", "Enter", "google", "F10", "Enter")
    assert text(page) == "ガッコウｶﾞｰﾄﾞgoogle"
    keys(page, "Space", "Enter", "Backspace")
    assert text(page) == "ガッコウｶﾞｰﾄﾞgoogle\u3000"


def test_segments_and_the_candidate_window(page, server):
    reading = "きょうはいしゃにいく"
    keys(page, "kyouhaishaniiku", "Space")
    first = segments(server, reading)
    expect(page.locator("najimi-segment")).to_have_text([s["candidates"][0] for s in first])
    expect(page.get_by_role("listbox")).to_have_count(0)

    keys(page, "Shift+ArrowLeft")
    resized = segments(server, reading, boundaries=[len(first[0]["reading"]) - 1])
    texts = [segment["candidates"][0] for segment in resized]
    expect(page.locator("najimi-segment")).to_have_text(texts)

    keys(page, "ArrowRight", "Space", "ArrowDown", "ArrowUp")
    offered = resized[1]["candidates"]
    expect(page.get_by_role("listbox").get_by_role("option", selected=True)).to_have_text(
        f"2{offered[1]}"
    )
    keys(page, "3", "Enter")
    assert text(page) == "".join([texts[0], offered[2], *texts[2:]])

    keys(page, "kami", "Space", "Space", "Escape", "Escape")
    assert composition(page) == "かみ"


def test_typing_ahead_of_the_server_loses_nothing(page, server):
    held = []
    page.route("**/v1/convert", lambda route: held.append(route))
    expect(page.locator("textarea")).to_be_focused()
    with page.expect_request(lambda sent: "segments" in (sent.post_data or "")):
        page.keyboard.type("gakkou \n\nhe\n")
    assert text(page) == ""
    page.unroute("**/v1/convert")  # This lets the held requests go.
    expect(page.locator("textarea")).to_have_value(f"{server.first('がっこう')}\nへ")


def test_a_failed_conversion_keeps_the_reading(page):
    page.route("**/v1/convert", lambda route: route.abort())
    keys(page, "gakkou", "Space")
    expect(page.locator(".learned")).to_contain_text("The server did not answer")
    assert composition(page) == "がっこう"


def test_the_systems_input_method_is_left_alone(page, server):
    keys(page, "a")
    system = page.context.new_cdp_session(page)
    system.send("Input.imeSetComposition", {"text": "が", "selectionStart": 1, "selectionEnd": 1})
    page.keyboard.press("Shift")
    assert composition(page) == ""
    system.send("Input.insertText", {"text": "！がっこう"})
    assert text(page) == "あ！がっこう"
    press(page, "Convert")
    expect(page.locator("najimi-composition")).to_have_text("あ！学校")
    press(page, "Confirm")
    expect(page.locator("textarea")).to_have_value("あ！学校")


def test_selected_text_converts_again_and_undo_restores_it(page):
    page.locator("textarea").fill("学校")
    keys(page, "Control+a", "Space", "F7", "Enter")
    assert text(page) == "ガッコウ"
    keys(page, "Control+z")
    assert text(page) == "学校"


def test_a_choice_teaches_the_user_until_it_is_undone(visit, server):
    page = visit("type?user=typist")
    keys(page, "kishanokaiken", "Space", "Space", "Enter")
    expect(page.locator(".learned")).to_contain_text("Learned")
    chosen, reading = text(page), "きしゃのかいけん"
    assert server.first(reading, user="typist") == chosen != server.first(reading)
    press(page, "Undo")
    expect(page.locator(".learned")).to_contain_text("Forgot")
    assert server.first(reading, user="typist") == server.first(reading)


def test_a_slip_is_corrected_marked_and_learned_as_it_was_meant(visit, server):
    page = visit("type?user=hasty")
    keys(page, "onegaisimsu", "Space", "Space", "ArrowUp")
    row = page.get_by_role("listbox").get_by_role("option", selected=True)
    expect(row).to_contain_text("お願いしますcorrection: おねがいします")
    keys(page, "Enter")
    expect(page.locator(".learned")).to_contain_text("Learned")
    (taught,) = server.read("/v1/users/hasty/feedback")["items"]
    assert (taught["reading"], taught["text"]) == ("おねがいします", "お願いします")


def test_tab_takes_a_suggestion(visit, server):
    server.teach("writer", "おせわになっております", "お世話になっております")
    page = visit("type?user=writer")
    keys(page, "osewa")
    expect(page.get_by_role("listbox", name="Suggestions")).to_contain_text(
        "お世話になっております"
    )
    keys(page, "Tab", "Enter")
    assert text(page) == "お世話になっております"


def test_why_and_fix_have_the_reading_that_was_typed(page):
    keys(page, "kinyoubi", "Space")
    assert composition(page) == "金曜日"
    expect(page.locator(".best li").first).not_to_contain_text("金曜日")
    press(page, "Why?")
    expect(page.get_by_role("dialog")).to_contain_text("きにょうび")


def test_live_conversion_is_a_choice_that_is_remembered(page):
    page.get_by_label("Live conversion").check()
    page.reload()
    keys(page, "gakkou")
    expect(page.locator("najimi-composition")).to_have_text("学校")


def test_a_key_that_is_revoked_in_mid_sentence_leaves_the_typing_in_the_text(visit, api):
    def give_key():
        key, secret = api_keys.create(database, api_keys.NewKey(name="typist", scopes=["convert"]))
        page.get_by_role("dialog").locator("input").fill(secret)
        confirm(page, "Use this key")
        page.locator("textarea").click()
        return key

    with opened(api.data_dir.parent) as context:
        page, database = visit("type", at=api), context.database
        key = give_key()
        keys(page, "gakkou", "Space", "Enter")
        api_keys.revoke(database, key.id)
        keys(page, "he", "Space")
        expect(page.locator(".learned")).to_contain_text("This server needs an API key")
        keys(page, "iku", "Enter")
        assert text(page) == "学校へいく"
        press(page, "Enter a key")
        give_key()
    keys(page, "densha", "Space", "Enter")
    assert text(page) == "学校へいく電車"

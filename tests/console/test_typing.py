import random

import pytest
from playwright.sync_api import expect

from app.console.script import script
from najimi.text.romaji import TABLE, romaji_to_kana
from tests.console.steps import keys, press

READ_ROMAJI = """async (texts) => {
    const { romaji } = await import("/opened.js");
    return texts.map((text) => romaji.read(text));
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


def test_romaji_reads_as_it_does_on_the_server(page):
    opened = script() + b"export { romaji };"
    page.route("**/opened.js", lambda r: r.fulfill(body=opened, content_type="text/javascript"))
    pick, syllables = random.Random(8), [keys for keys in TABLE if keys[0].isalpha()]
    texts = [*TABLE, "kon'ya", "konnnichiha", "matcha", "shimbun", "kitte", "hon", "3.14,1,000en."]
    texts += ["".join(pick.choices([*syllables, "n", "tta", "ppu"], k=6)) for _ in range(500)]
    assert page.evaluate(READ_ROMAJI, texts) == list(map(romaji_to_kana, texts))
    assert page.evaluate(READ_ROMAJI, ["PDFwo", "Najimi"]) == ["PDFを", "Najimi"]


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
    expect(page.locator("najimi-segment")).to_have_text("学校")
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

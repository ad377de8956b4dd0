"""/najimi.js on a page of another origin: the example's, whose back end holds the key."""

import re

import pytest
from playwright.sync_api import expect

from app.console.script import DECLARATIONS, script
from tests.console.conftest import PATIENCE_MS
from tests.console.steps import ATTACH, CONTROL, MARKUP, press
from tests.service.harness import ok, wait_for


@pytest.fixture(scope="module")
def tab(browser):
    tab = browser.new_page()
    tab.set_default_timeout(PATIENCE_MS)
    return tab


@pytest.fixture
def page(tab, api):
    faults = []
    tab.on("pageerror", note := lambda error: faults.append(error))
    tab.goto(api.site)
    yield tab
    tab.unroute_all(behavior="ignoreErrors")
    tab.remove_listener("pageerror", note)
    assert not faults


@pytest.fixture
def attach(page, api):
    def attach_to(markup="<input>", **options):
        options = {"key": api.token, "timeout": PATIENCE_MS} | options
        page.evaluate(ATTACH, [api.url, markup, options])
        return page.locator("input, textarea").first

    return attach_to


def keys(page, text):
    page.keyboard.type(text)
    expect(page.locator("[aria-busy=true]")).to_have_count(0)


def silence(page):
    """The server takes requests, and never answers."""
    page.route("**/v1/**", lambda route: None)


def test_the_script_is_open_and_is_all_that_its_declarations_say(api):
    for path in ("/najimi.js", "/najimi.d.ts"):
        reply = api.get(path, headers={"Authorization": "", "Origin": "https://any.example"})
        assert (reply.status_code, reply.headers["access-control-allow-origin"]) == (200, "*")
    source, declared = script().decode(), DECLARATIONS.read_text()
    assert re.findall(r"^(?:import|export) \w+ \w*", source, re.M) == ["export function attach"]
    assert {*re.findall(r'emit\("(\w+)"', source)} == {*re.findall(r'"najimi:(\w+)"', declared)}
    options = re.findall(r"(\w+):", re.search("const DEFAULTS = {(.*?)}", source, re.S)[1])
    assert {"url", *options} == {*re.findall(r"^  (\w+)\?:.*;", declared, re.M)}


def test_the_example_converts_learns_and_submits(page, api):
    page.get_by_label("件名").focus()
    keys(page, "gakkou \nkanji ")
    offered = page.locator("najimi-composition").text_content()
    page.keyboard.press("F7")
    keys(page, "\n")
    expect(page.locator("output")).to_be_empty()  # The Enter that confirms submits nothing.
    page.get_by_label("本文").focus()
    keys(page, "mada")
    press(page, "送信")
    expect(page.locator("output")).to_have_text("学校カンジ\nまだ")
    wait_for(lambda: api.get("/v1/users/hana").json().get("events") == 2)
    taught = api.read("/v1/users/hana/feedback")["items"]
    assert [(e["context"], e["text"], e["offered"]) for e in taught] == [
        ("学校", "カンジ", offered),
        ("", "学校", "学校"),
    ]


def test_it_is_a_combobox_until_it_is_detached(page, attach):
    field = attach('<input role="searchbox">')
    expect(page.get_by_role("combobox", expanded=False)).to_have_count(1)
    keys(page, "kami  ")
    listed, chosen = page.get_by_role("listbox"), page.get_by_role("option", selected=True)
    expect(field).to_have_attribute("aria-expanded", "true")
    expect(field).to_have_attribute("aria-controls", listed.get_attribute("id"))
    expect(field).to_have_attribute("aria-activedescendant", chosen.get_attribute("id"))
    expect(chosen).to_have_attribute("aria-posinset", "2")
    shown = page.locator("[aria-live]").text_content()
    page.evaluate("editor.detach()")
    keys(page, "a")
    expect(field).to_have_value(f"{shown}a")
    assert page.locator("body").inner_html() == '<input role="searchbox">'


def test_undo_takes_back_what_was_confirmed_or_left(page, attach):
    field = attach('<input value="前後"><button>Other</button>')
    page.evaluate("field.setSelectionRange(1, 1)")
    keys(page, "gakkou \n")
    expect(field).to_have_value("前学校後")
    page.keyboard.press("Control+z")
    expect(field).to_have_value("前後")
    keys(page, "to")
    press(page, "Other")
    expect(field).to_have_value("前と後")
    field.press("Control+z")
    expect(field).to_have_value("前後")


def test_a_controlled_field_hears_of_every_change_and_may_be_drawn_again(page, attach):
    field = attach("<input maxlength=4>")
    page.evaluate(CONTROL)
    keys(page, "gakkou ")
    page.evaluate("render()")
    keys(page, "\nmadeha")
    assert page.evaluate("state") == "学校"
    page.evaluate("field.blur(), render()")
    expect(field).to_have_value("学校まで")


def test_a_system_input_method_keeps_its_keys_and_its_text(page, attach):
    field, system = attach(), page.context.new_cdp_session(page)
    silence(page)
    page.keyboard.type("a i")
    system.send("Input.imeSetComposition", {"text": "が", "selectionStart": 1, "selectionEnd": 1})
    page.evaluate("addEventListener('keydown', (event) => (window.heard = event.isComposing))")
    system.send("Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": " "})
    assert page.evaluate("heard")
    system.send("Input.insertText", {"text": "蛾"})
    expect(field).to_have_value("あい蛾")
    expect(page.locator("najimi-layer")).to_have_count(0)


@pytest.mark.parametrize("trouble", ["silent", "away", "refusing"])
def test_without_the_server_the_kana_stay(page, attach, trouble):
    field = attach("<textarea></textarea>", key="najimi_wrong")
    if trouble == "silent":
        page.evaluate("editor.configure({ timeout: 100 })")
        silence(page)
    elif trouble == "away":
        page.route("**/v1/**", lambda route: route.abort())
    keys(page, "gakkou \n\nhe ")
    expect(page.locator("najimi-window")).to_contain_text("変換できませんでした")
    keys(page, "\n")
    expect(field).to_have_value("がっこう\nへ")
    assert page.evaluate("errors[0]") == (
        "unauthorised" if trouble == "refusing" else "unreachable"
    )


@pytest.mark.parametrize(
    "leave", ["field.blur()", "field.form.requestSubmit()", "editor.detach()", "Control+s"]
)
def test_keys_that_wait_for_the_server_show_and_are_kept_at_once(page, attach, leave):
    field = attach('<form onsubmit="return false"><input></form>')
    silence(page)
    page.keyboard.type("gakkou heiku")
    expect(page.locator("najimi-mirror")).to_have_text("がっこうへいく")
    (page.evaluate if "(" in leave else page.keyboard.press)(leave)
    assert field.input_value() == "がっこうへいく"


def test_keys_typed_ahead_edit_and_submit_as_they_would_have(page, attach):
    attach('<form onsubmit="window.sent = field.value; return false"><input></form>')
    silence(page)
    with page.expect_request(lambda sent: "segments" in (sent.post_data or "")):
        for key in (*"gakkou ", "Enter", "Home", *"ko", "Enter", "Enter"):
            page.keyboard.press(key)
    page.unroute("**/v1/**")  # This lets the held request go.
    assert page.wait_for_function("window.sent").json_value() == "こ学校"


def test_a_reconversion_that_fails_overwrites_nothing(page, attach):
    field = attach('<input value="学校">')
    silence(page)
    field.select_text()
    page.keyboard.type(" he")
    field.blur()
    expect(field).to_have_value("学校へ")


def test_a_refused_token_is_replaced_unnoticed(page, attach, api):
    field = attach()
    renewing = "(tokens) => editor.configure({ key: async () => tokens.shift() })"
    page.evaluate(renewing, [api.token[:-2], api.token])
    keys(page, "e \ngakkou \n")
    expect(field).to_have_value(re.compile(".学校"))
    assert page.evaluate("errors") == []


def test_in_a_modal_dialog_candidates_can_be_clicked_and_escape_stays_inside(page, attach):
    field = attach('<dialog style="overflow: hidden; translate: 9px"><input></dialog>')
    keys(page, "kami")
    page.keyboard.press("Escape")
    keys(page, "kami  ")
    assert abs(page.locator("najimi-mirror").bounding_box()["x"] - field.bounding_box()["x"]) < 3
    last = page.get_by_role("option").last
    text = last.text_content().removeprefix("9")
    last.click()
    keys(page, "\n")
    expect(field).to_have_value(text)


def test_candidates_are_text(page, attach, api):
    ok(api.post("/v1/users/nobody/dictionary", json={"reading": "ぽちたま", "surface": MARKUP}))
    attach()
    keys(page, "potitama  ")
    expect(page.get_by_role("listbox")).to_contain_text(MARKUP)


@pytest.mark.parametrize(
    ("markup", "value"),
    [('<input type="password">', "a"), ("<input readonly>", ""), ('<input type="email">', "あ")],
)
def test_only_editable_text_is_converted(page, attach, markup, value):
    field = attach(markup)
    keys(page, "a\n")
    expect(field).to_have_value(value)


def test_a_mistaken_call_says_what_is_wrong(page, attach):
    attach()
    fault = "(call) => { try { eval(call) } catch (error) { return error.message } }"
    assert "was given null" in page.evaluate(fault, "attach(null)")
    assert 'no option "token"' in page.evaluate(fault, "attach(field, { token: 'x' })")

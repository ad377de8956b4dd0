"""The input method in Chromium and in Firefox, at a desktop's size and at a phone's."""

from importlib import resources

import pytest

from najimi.text.romaji import SHIFT
from tests.console.firefox import firefox
from tests.console.steps import CONTROL
from tests.console.typist import COMPOSITION, DESKTOP, HOLD, PHONE, TEXT, Typist
from tests.service.harness import ok, paused
from tests.text.romaji_cases import CASES

RICH = '<div contenteditable aria-label="本文">{}</div>'
FIELDS = pytest.mark.parametrize(
    "markup", ['<textarea aria-label="本文"></textarea>', RICH.format("")], ids=["plain", "rich"]
)
# A thousand keys take too long through the driver, so these are sent from inside the page.
TYPE_CASES = f"""async ([cases, shift]) => {{
    const send = (key) => ["keydown", "keyup"].forEach((type) => field.dispatchEvent(
        new KeyboardEvent(type, {{ key: key === shift ? "Shift" : key, bubbles: true }})));
    const results = [];
    for (const [keys, , converts] of cases) {{
        [...keys, "End"].forEach(send);
        const reading = {COMPOSITION};
        if (converts) send(" ");
        while (field.ariaBusy === "true") await new Promise((resolve) => setTimeout(resolve, 5));
        results.push([keys, reading, converts && ({COMPOSITION})]);
        ["Escape", "Escape"].forEach(send);
    }}
    return results;
}}"""
VIOLATIONS = """async () => (await axe.run([field, "najimi-layer"])).violations.map(
    ({ id, nodes }) => `${id}: ${nodes[0].failureSummary}`)"""
IS_ON_SCREEN = """() => {
    const box = document.querySelector("najimi-window").getBoundingClientRect();
    return box.left >= 0 && box.top >= 0 && box.right <= innerWidth && box.bottom <= innerHeight;
}"""


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def tab(request, tmp_path_factory):
    if request.param == "firefox":
        with firefox(tmp_path_factory.mktemp("firefox")) as page:
            yield page
    else:
        with request.getfixturevalue("browser").new_context(has_touch=True) as context:
            yield context.new_page()


@pytest.fixture
def typist(tab, api):
    (typist := Typist(tab, api)).open(api.site, DESKTOP)
    yield typist
    assert typist.run("faults") == []


@pytest.fixture
def phone(tab, api, server):
    """At the console's own page. Kana that it types come as from a phone's keyboard."""
    (typist := Typist(tab, api)).open("about:blank", PHONE)
    typist.open(f"{server.base_url}/#/type", PHONE)
    typist.sees("(window.field = document.activeElement).localName", "textarea")
    yield typist
    assert typist.run("sessionStorage.clear(), faults") == []  # It would keep the text.


def test_the_shared_cases(typist):
    typist.attach()
    assert typist.run(TYPE_CASES, [CASES, SHIFT]) == list(map(list, CASES))


def test_shift_returns_to_kana_only_when_it_is_tapped_alone(typist):
    typist.attach()
    typist.keys("<Shift+N>", "ajimi", "<Shift>", "de", "<Shift+M>", "emo\n")
    typist.keys("Office 365", "<Shift>", "no\n")
    assert typist.text == "NajimiでMemoOffice 365の"


def test_the_keys_are_a_candidate_and_f9_and_f10_give_them_for_one_segment(typist):
    typist.attach()
    typist.keys("table  \n")
    assert typist.text == "table"
    typist.keys("watasihagakkouhe ", "<ArrowRight>", "<F10>")
    assert typist.composition == "私はgakkouhe"
    typist.keys("<F10>", "<ArrowLeft>", "<F9>")
    assert typist.composition == "ｗａｔａｓｉｈａGAKKOUHE"
    typist.keys("\nshitex", "<Backspace>", "<F10>")
    assert typist.composition == "shite"


def test_a_rich_editor_keeps_its_markup_and_its_undo(typist):
    typist.attach(RICH.format(before := "<p>前<b>太字</b></p><p>後</p>"))
    typist.run("getSelection().collapse(field.querySelector('b').firstChild, 1)")
    typist.run("addEventListener('najimi:confirm', ({ detail }) => (window.choice = detail))")
    typist.keys("gakkou ")
    assert typist.run("field.innerHTML") == before
    typist.keys("\n")
    assert typist.run("field.innerHTML") == "<p>前<b>太学校字</b></p><p>後</p>"
    assert typist.run("choice.context") == "前太"
    typist.keys("<Control+z>")
    assert typist.run("field.innerHTML") == before


def test_a_rich_editor_converts_its_selection_again(typist):
    typist.attach(RICH.format("<i>学校</i>へ"))
    typist.run("getSelection().selectAllChildren(field.firstChild)")
    typist.keys(" ", "<F10>", "\n")
    assert typist.run("field.innerHTML") == "<i>gakkou</i>へ"


def test_an_editor_with_a_model_of_its_own_makes_the_change_itself(typist):
    typist.attach(RICH.format(""))
    typist.run("""field.addEventListener("beforeinput", (event) => {
        event.preventDefault();
        const [{ startContainer, startOffset, endOffset }] = event.getTargetRanges();
        const [at, end] = startContainer === field ? [0, 0] : [startOffset, endOffset];
        queueMicrotask(() => {
            const text = field.textContent;
            field.textContent = text.slice(0, at) + event.data + text.slice(end);
            getSelection().collapse(field.firstChild, at + event.data.length);
        });
    })""")
    typist.run(HOLD)
    typist.strike("gakkou \nhe\n", "<ArrowLeft>", "nado\n")
    typist.run("release()")
    typist.sees(TEXT, "学校などへ")
    typist.keys("しりょう")
    typist.run("editor.convert()")
    typist.keys("\n")
    typist.sees(TEXT, "学校など資料へ")


@FIELDS
def test_keys_behind_a_slow_reply_move_and_edit_as_they_would_have(typist, markup):
    typist.attach(markup)
    typist.run(HOLD)
    typist.strike("gakkou \n", "<ArrowLeft>", "no\n", "<End>", "\nheya\n", "<Backspace>")
    typist.strike("<ArrowUp>", "<Home>", "<Shift+ArrowRight>", "a\n")
    assert typist.text == ""
    typist.run("release()")
    typist.sees(TEXT, "あの校\nへ")


def test_space_behind_a_slow_reply_converts_a_selection_and_does_not_overwrite_it(typist):
    typist.attach()
    typist.run(HOLD)
    typist.strike("gakkou \n", "<Shift+ArrowLeft>", "<Shift+ArrowLeft>", " ", "<F10>", "\n")
    typist.run("release()")
    typist.sees(TEXT, "gakkou")


def test_escape_while_the_server_hangs_leaves_the_kana(typist, api):
    typist.attach()
    with paused(api.process.pid):
        typist.keys("kaigi ", "<Escape>")
        assert typist.composition == "かいぎ"
        typist.run("editor.configure({ timeout: 400 })")
        typist.keys("  2")
        assert typist.composition == "かいぎ"
        typist.keys("situ\n")
    assert typist.text == "かいぎしつ"


def test_a_button_that_keeps_the_focus_sends_the_composition_too(typist):
    typist.attach("<form><input><button type=button>Send</button></form>")
    typist.run(CONTROL)
    typist.run("""() => {
        const button = document.querySelector("button");
        button.onmousedown = (event) => event.preventDefault();
        // As in React, a handler sees the state as it was when the click reached it.
        button.onclick = () => ((window.seen = state), field.form.requestSubmit());
        field.form.onsubmit = () => ((window.sent = seen), false);
    }""")
    typist.keys("gakkou \nhe")
    typist.tap("button")
    typist.sees("window.sent", "学校へ")


@FIELDS
def test_live_conversion_needs_no_space_and_a_stale_reply_overwrites_no_key(typist, markup):
    typist.attach(markup, live=True)
    typist.keys("gakkou")
    typist.sees(COMPOSITION, "学校")
    typist.run(HOLD)
    typist.keys("he")
    typist.sees("held.length", 1)
    typist.keys("<Backspace>", "niiku")
    typist.run("held.shift()()")
    typist.sees("held.length", 1)  # The stale reply was read, and the new keys are asked about.
    assert typist.composition.endswith("にいく")
    typist.strike("\nki")
    typist.run("release()")
    typist.sees(TEXT, "学校に行く")
    typist.keys("ppu")
    typist.sees(COMPOSITION, "切符")
    typist.keys("<Escape>")
    assert typist.composition == "きっぷ"


def test_live_conversion_without_the_server_keeps_the_kana(typist):
    typist.attach(live=True, key="najimi_wrong")
    typist.keys("gakkou\n")
    assert (typist.text, typist.run("errors")) == ("がっこう", ["unauthorised"])


def test_axe_finds_no_violation(typist):
    typist.run(resources.files("axe_playwright_python").joinpath("axe.min.js").read_text() + ";0")
    plain = ["<input aria-label=a>", "<input aria-label=a type=search>", "<textarea aria-label=a>"]
    for markup in (*plain, RICH.format("")):
        typist.attach(markup)
        typist.keys("kami  ")
        assert typist.run(VIOLATIONS) == [], markup
        typist.run("editor.detach()")


def test_on_a_phone_all_that_was_entered_converts_and_nothing_confirmed(phone, server):
    for entered in (
        "よろしくおねがいします",
        "しりょう",
        "あしたはあいていますか？",
        "あしたの10じに",
        "「かいぎ」のけん",
        "ないせんは305",
    ):
        before = phone.text
        phone.keys(entered)
        phone.tap(".toolbar button", "Convert")
        phone.tap(".toolbar button", "Confirm")
        assert phone.text == before + server.first(entered, context=before[-40:], typos=True)


def test_on_a_phone_buttons_resize_a_segment_and_taps_choose(phone, server):
    def divided(length):
        body = {"text": reading, "segments": True, "typos": True, "boundaries": [length]}
        return [
            each["candidates"] for each in ok(server.post("/v1/convert", json=body))["segments"]
        ]

    phone.keys(reading := "きょうはいしゃにいく")
    phone.tap(".toolbar button", "Convert")
    for button, length in (("last", 4), ("first", 3)):
        phone.tap(f"najimi-button:{button}-child")
        assert phone.texts("najimi-segment") == [each[0] for each in divided(length)]
    phone.tap("najimi-segment")
    assert phone.run(IS_ON_SCREEN)
    first, *rest = divided(3)
    phone.tap("najimi-option:nth-child(2)")
    phone.keys("ね")  # Typing on confirms.
    assert phone.text == "".join([first[1], *(each[0] for each in rest), "ね"])


@FIELDS
def test_a_pages_own_buttons_convert_and_confirm_on_a_phone(typist, api, markup):
    typist.open(api.site, PHONE)
    keep = 'onmousedown="event.preventDefault()"'
    buttons = (
        f'<button {keep} onclick="editor.{n}()">{n}</button>' for n in ("convert", "confirm")
    )
    typist.attach("".join([*buttons, markup]))
    for entered in ("ありがとう", "がっこう"):
        typist.keys(entered)
        typist.tap("button", "convert")
        typist.tap("button", "confirm")
    assert typist.text == "ありがとう学校"

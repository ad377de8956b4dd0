"""Every page with axe, and the main job in Firefox."""

from importlib import resources

import pytest
from playwright.sync_api import expect

from tests.console.firefox import firefox
from tests.console.steps import fits_the_screen, keys, press
from tests.service.harness import EXAMPLE, TERM, TERM_READING, wait_for

AXE = resources.files("axe_playwright_python").joinpath("axe.min.js").read_text() + ";0"
VIOLATIONS = """async () => (await axe.run()).violations.map(
    ({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 120)} ${nodes[0].failureSummary}`)"""
FIND = """([selector, text]) => {
    const within = document.querySelector("dialog[open]") ?? document;
    window.found = [...within.querySelectorAll(selector)].find((e) => e.textContent.includes(text));
    return Boolean(found);
}"""
LOOKS = {
    "desktop": {"viewport": {"width": 1280, "height": 800}},
    "phone": {"viewport": {"width": 360, "height": 740}, "locale": "ja-JP", "color_scheme": "dark"},
}


def fragments(server):
    return [
        *("type", "corpora", f"corpora/{server.corpus}", "train", "style", "versions"),
        f"versions/{server.version}",
        f"compare?old=base&new={server.version}&corpus_id=tests",
        *("quality", "users", "users/aoi", "team", "nowhere"),
    ]


@pytest.mark.parametrize("look", LOOKS)
def test_every_page_fits_and_axe_finds_no_violation(visit, office, look):
    page, found = visit("", at=office, **LOOKS[look]), {}
    for number, fragment in enumerate(fragments(office)):
        page.goto(f"/?{number}#/{fragment}")
        fits_the_screen(page)
        page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
        page.evaluate(AXE)
        found[fragment] = page.evaluate(VIOLATIONS)
    assert not {fragment: faults for fragment, faults in found.items() if faults}


def test_an_explanation_fits_a_phone(visit):
    page = visit("type", **LOOKS["phone"])
    keys(page, "kaiginoshiryouwookurimasu")
    press(page, "なぜ？")
    expect(page.locator(".side table")).to_be_visible()
    assert page.locator(".side .scroll").evaluate("(box) => box.scrollWidth <= box.clientWidth")
    page.evaluate(AXE)
    assert page.evaluate(VIOLATIONS) == []


def test_the_main_job_in_firefox(office, tmp_path):
    with firefox(tmp_path) as page:

        def see(selector, text=""):
            wait_for(lambda: page.evaluate(FIND, [selector, text]))

        def click(text, selector="button, a, summary"):
            see(selector, text)
            page.evaluate("found.click()")

        page.goto(f"{office.base_url}/#/corpora")
        see("input[type=file]")
        page.choose_file(EXAMPLE)
        see(".verdict", "Too small")
        click("Train on it")
        see("select[name=method]")
        page.evaluate("found.value = 'interpolation'")
        click("Start training")
        see("progress")
        version = office.wait(office.every("/v1/jobs")[0]["id"])["model_id"]
        click("Read the report", f"a[href$={version}]")
        click("Export")
        [file] = wait_for(lambda: [f for f in tmp_path.glob("*.najimi") if f.stat().st_size])
        click("Promote")
        click("Promote", "button.primary")
        see(".heading .badge", "default")
        assert office.first(TERM_READING) == TERM

        click("Versions", "nav a")
        click("Roll back")
        click("Roll back", "button.primary")
        see(".toast", "Rolled default back")
        assert office.first(TERM_READING) != TERM
        wait_for(lambda: not page.evaluate(FIND, ["button", "Roll back"]))
        page.choose_file(file)
        see(".verdict")
        imported = office.every("/v1/models")[0]
        assert (imported["job_id"], imported["method"]) == (None, "interpolation")

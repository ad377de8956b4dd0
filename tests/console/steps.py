"""What a person does in the console."""

from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)><b>"
# `field` is attached, and `errors` has what it reports.
ATTACH = """async ([url, markup, options]) => {
    document.body.innerHTML = markup;
    window.attach = (await import(`${url}/najimi.js`)).attach;
    window.field = document.querySelector("input, textarea, [contenteditable]");
    window.errors = [];
    field.addEventListener("najimi:error", ({ detail }) => errors.push(detail.code));
    window.editor = attach(field, options);
    document.querySelector("dialog")?.showModal();
    field.focus();
}"""
# As React does: changes through the setter are not news, and the state is written back.
CONTROL = """() => {
    const { get, set } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
    let tracked = (window.state = "");
    Object.defineProperty(field, "value", { get, set(text) { set.call(this, (tracked = text)); } });
    document.addEventListener("input", () => {
        if (field.value !== tracked) state = tracked = field.value;
    });
    window.render = () => field.value === state || (field.value = state);
}"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def confirm(page, name):
    press(page.get_by_role("dialog"), name)


def choose_file(page, name, content):
    file = {"name": name, "mimeType": "text/plain", "buffer": content}
    page.locator("input[type=file]").set_input_files(file)


def downloaded(page, button):
    with page.expect_download() as download:
        press(page, button)
    return download.value.path().read_bytes()


def keys(page, *strokes):
    """A stroke that starts with a capital names a key. Any other is typed letter by letter."""
    expect(page.locator("textarea")).to_be_focused()
    for stroke in strokes:
        (page.keyboard.press if stroke[0].isupper() else page.keyboard.type)(stroke)
    expect(page.locator("textarea")).to_have_attribute("aria-busy", "false")


def shows_markup_as_text(page):
    expect(page.locator("main")).to_contain_text(MARKUP)
    expect(page.locator("main img, main b, dialog img, dialog b")).to_have_count(0)


def fits_the_screen(page):
    expect(page.locator("h1")).to_be_visible()
    expect(page.locator(".loading")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url

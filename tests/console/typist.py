"""Someone at a page with the input method, in Chromium or in Firefox."""

import time

from tests.console.steps import ATTACH

DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 664}
PATIENCE_SECONDS = 20
COMPOSITION = "document.querySelector('najimi-composition')?.textContent ?? ''"
TEXT = "field.value ?? field.innerText.trimEnd()"
# Replies wait in `held` until they are called, as if the network were slow.
HOLD = """() => {
    const prompt = fetch;
    window.held = [];
    window.fetch = async (url, request) => {
        const reply = await prompt(url, request);
        if (url.endsWith("convert") && window.fetch !== prompt)
            await new Promise((resolve) => held.push(resolve));
        return reply;
    };
    window.release = () => ((window.fetch = prompt), held.splice(0).forEach((go) => go()));
}"""
CENTRE = """([selector, text]) => {
    const all = [...document.querySelectorAll(selector)];
    const element = all.find((each) => each.textContent.includes(text));
    element.scrollIntoView({ block: "nearest" });
    const { x, y, width, height } = element.getClientRects()[0];
    return [x + width / 2, y + height / 2];
}"""


class Typist:
    def __init__(self, page, api):
        self.page, self.api, self.run = page, api, page.evaluate

    def open(self, url, size):
        self.page.set_viewport_size(size)
        self.page.goto(url)
        self.run("window.faults = []; window.onerror = (message) => faults.push(message); null")

    def attach(self, markup="<textarea></textarea>", **options):
        options = {"key": self.api.token, "timeout": 1000 * PATIENCE_SECONDS} | options
        self.run(ATTACH, [self.api.url, markup, options])

    def strike(self, *strokes):
        """A stroke in angle brackets names a key. Any other is typed letter by letter."""
        for stroke in strokes:
            if stroke.startswith("<"):
                self.page.keyboard.press(stroke.strip("<>"))
            else:
                self.page.keyboard.type(stroke)

    def keys(self, *strokes):
        self.strike(*strokes)
        self.waits()

    def tap(self, selector, text=""):
        self.page.touchscreen.tap(*self.run(CENTRE, [selector, text]))
        self.waits()

    def waits(self):
        self.sees("field.ariaBusy === 'true'", False)

    def sees(self, expression, expected):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while (found := self.run(expression)) != expected and time.monotonic() < deadline:
            time.sleep(0.02)
        assert found == expected, f"{expression} is {found!r}, not {expected!r}"

    def texts(self, selector):
        return self.run(
            "(s) => [...document.querySelectorAll(s)].map((e) => e.textContent)", selector
        )

    @property
    def composition(self):
        return self.run(COMPOSITION)

    @property
    def text(self):
        return self.run(TEXT)

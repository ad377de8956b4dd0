"""Types three mails key by key in the console, and counts the keystrokes that were not the mail's.

A phrase is owed its romaji, one Space and one Enter. The typist mends a wrong conversion from left
to right, by resizing and from the candidate list. If that fails, they discard the phrase and type
it word by word, with "Romaji to kana" off for Latin text. Every key and click of this is extra.
"""

import argparse
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL

from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.common import read_lines, show
from tests.console.conftest import QUIET
from tests.service.harness import ROOT, connect, free_port, invocation, running, wait_for

SHIFT, LINE_END = "⇧", "¶"
PAGE_SIZE = 9


@dataclass
class Phrase:
    words: list[tuple[str, str]]  # The keys and the text of each.
    ends_line: bool = False

    @property
    def keys(self) -> str:
        return "".join(keys for keys, _ in self.words if keys != SHIFT)

    @property
    def text(self) -> str:
        return "".join(text for _, text in self.words)


def read_mails() -> list[list[Phrase]]:
    mails: list[list[Phrase]] = [[]]
    for line in read_lines(Path(__file__).with_suffix(".tsv")):
        if not line:
            mails.append([])
        elif not line.startswith("#"):
            keys, texts = (column.rstrip(LINE_END).split("|") for column in line.split("\t"))
            mails[-1].append(Phrase(list(zip(keys, texts, strict=True)), LINE_END in line))
    return mails


class Typist:
    def __init__(self, page: Page) -> None:
        self.page, self.area = page, page.locator("textarea")
        self.extra = 0
        self.first = ""  # What the last conversion gave before it was mended.
        self._replies: list = []
        page.on("response", self._hear)
        self.area.focus()
        for key in ("A", "Shift", "a"):
            self.press(key)
        self.has_shift = self.shown == "Aあ"
        self.discard()

    @property
    def shown(self) -> str:
        return "".join(self.texts("najimi-composition"))

    def texts(self, selector: str) -> list[str]:
        return self.page.locator(selector).all_text_contents()

    def press(self, key: str, *, owed: bool = False) -> None:
        self.extra += not owed
        self.page.keyboard.press(key)
        expect(self.area).to_have_attribute("aria-busy", "false", timeout=60_000)

    def discard(self) -> None:
        while self.shown:
            self.press("Escape")

    def write(self, phrase: Phrase) -> str:
        """Gives what the phrase came to at first."""
        words = phrase.words
        if (SHIFT, "") in words and not self.has_shift:  # Then a confirmation ends Latin text.
            cut = words.index((SHIFT, ""))
            self.extra += 1
            return self.write(Phrase(words[:cut])) + self.write(Phrase(words[cut + 1 :]))
        is_written, first = self.attempt(phrase, owed=True), self.first
        for keys, text in () if is_written else words:
            if text.isascii():
                self.write_latin(text)
            elif not self.attempt(Phrase([(keys, text)]), owed=False):
                raise SystemExit(f"No keys were found that write {text}.")
        return first

    def write_latin(self, text: str) -> None:
        if text:
            self.page.get_by_label("Romaji to kana").uncheck()
            self.page.keyboard.type(text)
            self.page.get_by_label("Romaji to kana").check()
            self.extra += len(text) + 2

    def attempt(self, phrase: Phrase, *, owed: bool) -> bool:
        written, goals = "", {}  # The text that is wanted up to the end of each word's reading.
        for keys, text in phrase.words:
            if keys == SHIFT:
                self.press("Shift")
                continue
            self.page.keyboard.type(keys)
            self.extra += 0 if owed else len(keys)
            goals[len(self.shown)] = written = written + text
        if self.shown != phrase.text:
            self.press("Space", owed=owed)
        self.first = self.shown
        if self.shown == phrase.text or self.mend(phrase.text, goals):
            self.press("Enter", owed=owed)
            return True
        self.discard()
        return False

    def mend(self, wanted: str, goals: dict[int, str]) -> bool:
        start, focus, lengths = 0, 0, self.lengths()
        while True:
            done = "".join(self.texts("najimi-segment")[:focus])
            end, shown = start + lengths[0], self.texts("najimi-segment")[focus]
            if not (
                done + shown == goals[end] if end in goals else wanted.startswith(done + shown)
            ):
                later = [goal for goal in goals if goal > start]
                nearest = min(later, key=lambda goal: abs(goal - end))
                for goal in dict.fromkeys([nearest, later[0]]):
                    for _ in range(abs(goal - end)):
                        self.press("Shift+ArrowRight" if goal > end else "Shift+ArrowLeft")
                        lengths = self.lengths()
                    end = goal
                    if self.choose(goals[end][len(done) :]):
                        break
                else:
                    return False
            if self.shown == wanted or len(lengths) == 1:
                return self.shown == wanted
            self.press("ArrowRight")
            start, focus, lengths = end, focus + 1, lengths[1:]

    def choose(self, text: str) -> bool:
        """From the focused segment's list, page by page."""

        def is_chosen() -> bool:
            return self.texts("najimi-segment[data-focused]") == [text]

        if is_chosen():
            return True
        self.press("Space")
        count = int(self.page.locator("najimi-option").last.get_attribute("aria-setsize") or 0)
        for first in range(0, count, PAGE_SIZE):
            if first:
                self.press("PageDown")
            listed = [row[1:] for row in self.texts("najimi-option")]
            if text in listed:
                if not is_chosen():
                    self.press(str(listed.index(text) + 1))
                return True
        return False

    def lengths(self) -> list[int]:
        """Of the readings of the segments from the focus on."""
        return [len(segment["reading"]) for segment in self._replies[-1].json()["segments"]]

    def _hear(self, reply) -> None:
        if '"segments"' in (reply.request.post_data or ""):
            self._replies.append(reply)


@contextmanager
def console(checkout: Path) -> Iterator[Page]:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        command, options = invocation(Path(folder), "serve", "--port", port := free_port())
        options["env"]["PYTHONPATH"] = str(checkout.resolve())
        with running(command, stderr=DEVNULL, **options) as process, connect(port) as client:
            client.process = process
            wait_for(client.is_ready)
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=QUIET
            )
            page = browser.new_page(locale="en-GB")
            page.goto(f"{client.base_url}/#/type")
            yield page


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--checkout", type=Path, default=ROOT, help="the release to type in")
    totals, mended = [], []
    with console(parser.parse_args().checkout) as page:
        typist = Typist(page)
        for number, mail in enumerate(read_mails(), 1):
            typist.area.fill("")
            began, right = typist.extra, 0
            for phrase in mail:
                before, first = typist.extra, typist.write(phrase)
                right += first == phrase.text
                if typist.extra > before:
                    mended.append((number, phrase.text, first, typist.extra - before))
                if phrase.ends_line:
                    typist.press("Enter", owed=True)
            expect(typist.area).to_have_value("".join(p.text + "\n" * p.ends_line for p in mail))
            keys = sum(len(phrase.keys) for phrase in mail)
            totals.append((number, keys, len(mail), right, typist.extra - began))
    show(["Mail", "Wanted", "At first", "Extra keys"], mended)
    show(["Mail", "Romaji keys", "Phrases", "Right at once", "Extra keys"], totals)


if __name__ == "__main__":
    main()

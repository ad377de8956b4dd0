"""Subtitles in SRT, WebVTT or ASS: what is said, with a sentence joined across lines and cues."""

import html
import re
from collections.abc import Iterator, Sequence
from itertools import chain

from najimi.text.formats.found import Findings, extracted
from najimi.text.formats.messages import continues
from najimi.text.formats.prose import CLAUSE_END, is_open, join_lines
from najimi.text.lines import Line, Lines, Skipped
from najimi.text.ruby import annotated, bare

MAX_JOINED = 300

_TIMING = re.compile(r"\s*(?:\d+:)?\d\d?:\d\d?(?:[.,]\d+)?\s*(?:-->|,)\s*\d+:\d[\d:.,]*(?:\s|$)")
_DIALOGUE = re.compile(r"Dialogue:(?:[^,]*,){9}(.*)")
_RUBY = re.compile(r"(?:<ruby>|(?<=</rt>))([^<>]{1,100})<rt>([^<>]{1,100})(?=</r)")
_TAG = re.compile(r"</?[A-Za-z\d][^<>]{0,200}>|\{\\[^{}]{0,200}\}")
_VOICE = re.compile(r"<v[ .]([^<>]{0,100})>")
# A dash or a name marks a new speaker, and brackets describe a sound.
_SPEAKER = re.compile(
    r"\s*(?:[-－‐] ?|[（(][^（()）]{1,12}[)）]|[^\d\s:：、。][^:：、。]{0,15}(?:: |：))"
)
_SOUND = re.compile(r"\[[^\[\]]{1,20}\]|［[^［］]{1,20}］|[♪♬][～〜]?")


def looks_like_subtitles(texts: Sequence[str]) -> bool:
    if texts[0].startswith(("WEBVTT", "[Script Info]")):
        return True
    return any(_TIMING.match(text) for text in texts[:2])


def read_subtitles(lines: Lines, sample: Sequence[Line]) -> Findings:
    held, last, speaker = Line(0, ""), "", ""
    for item in _cue_lines(lines):
        if isinstance(item, Skipped):
            yield item
            continue
        (number, marked), starts_cue = item
        voice, text = _VOICE.search(marked), _text(marked)
        named = _SPEAKER.match(text)
        is_turn = named or (voice and voice[1] != speaker)
        speaker, text = voice[1] if voice else speaker, text[named.end() if named else 0 :]
        if not (text := text.strip()) or text == last:  # Rolling captions show each line twice.
            continue
        if not is_turn and len(held.text) < MAX_JOINED and _goes_on(last, text, starts_cue):
            held = Line(held.number, join_lines(held.text, text))
        else:
            yield from extracted(held.number, [held.text])
            held = Line(number, text)
        last = text
    yield from extracted(held.number, [held.text])


def _goes_on(last: str, text: str, starts_cue: bool) -> bool:
    last, text = bare(last), bare(text)
    if starts_cue:
        return continues(last, text, by_width=False)
    return continues(last, text) or (is_open(last) and not CLAUSE_END.search(last[-6:]))


def _cue_lines(lines: Lines) -> Iterator[tuple[Line, bool] | Skipped]:
    """Each line of text, and whether it is its cue's first. The line before a timing is an id."""
    held: tuple[Line, bool] | None = None
    in_cue = is_first = False
    for line in chain(lines, [Line(0, "")]):
        is_timing = isinstance(line, Line) and _TIMING.match(line.text)
        if held and not (is_timing and held[0].text.strip().isdecimal()):
            yield held
        held = None
        if isinstance(line, Skipped):
            yield line
        elif dialogue := _DIALOGUE.match(line.text):
            for at, text in enumerate(re.split(r"\\[Nn]", dialogue[1])):
                yield Line(line.number, text), not at
        elif is_timing:
            in_cue = is_first = True
        elif not line.text.strip():
            in_cue = in_cue and is_first
        elif in_cue:
            held, is_first = (line, is_first), False


def _text(marked: str) -> str:
    text = _RUBY.sub(lambda ruby: annotated(ruby[1], ruby[2]), marked)
    return _SOUND.sub("", html.unescape(_TAG.sub("", text))).replace("\u200e", "")

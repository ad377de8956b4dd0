"""Exported chats, as from LINE, WhatsApp, Zoom, Teams or IRC: the messages alone."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, takewhile

from najimi.text.formats.found import Findings, extracted
from najimi.text.formats.messages import field_paragraphs
from najimi.text.lines import Line, Lines, Skipped, share

MIN_STAMPED_SHARE = 0.15
MIN_NAMED_LINES = 4
MAX_LINES_IN_A_MESSAGE = 200
HEAD_LENGTH = 200  # A line's time and name end within it.

_DATE = (
    r"(?:\d{1,4}[/.年-] ?\d\d?[/.月-] ?\d{1,4}日?|\d\d?[/月]\d\d?日?)(?: ?[(（].{1,3}[)）]| .曜日)?"
)
_TIME = r"(?:午[前後] ?)?\d\d?:\d\d(?::\d\d(?:\.\d+)?Z?)?(?: ?[AaPp][Mm])?"
_STAMP = rf"[\[(]?(?:{_DATE},?[ T\t]+)?{_TIME}[\])]?"
_NAME = r"(?P<name>[^\s:：、。<>\d][^\t:：、。<>]{0,29}?)"
_WORD = r"(?P<name>[^\s:：、。<>]{1,12})"
# How a message starts, the most distinctive first. Its text may be on the lines that follow.
_STYLES = [
    re.compile(pattern)
    for pattern in (
        rf" *{_STAMP} *\t(?P<name>[^\t]{{0,30}})\t(?P<text>[^\t]*)\t*$",
        rf"{_STAMP}\s+(?:From|開始) {_NAME}\s*(?:[:：]\s*(?P<text>.*))$",
        rf"{_STAMP}\s*<{_NAME}>\s*(?P<text>.*)",
        rf"{_STAMP}\s*(?:- )?{_NAME}\s*[:：]\s*(?P<text>.*)",
        rf"{_NAME}\s*[\[(（]{_STAMP}[\])）]?\s*[:：]?\s*(?P<text>.*)",
        rf"{_NAME}(?:\s+|\s[—-]\s){_STAMP}\s*(?P<text>)$",
        rf"{_STAMP}\s+(?P<name>\S{{1,12}}(?: \S{{1,6}})?)\s*(?P<text>)$",
        rf"{_STAMP} +{_WORD} +(?P<text>\S.*)",
    )
]
_UNSTAMPED = re.compile(rf"{_WORD}(?:: |：)\s*(?P<text>\S.*)")
_NOTICE = re.compile(rf"\s*[-=]*\s*{_DATE}\s*[-=]*\s*$|{_STAMP}(?:\t| - )|\[LINE\]|保存日時")
_NOT_TYPED = re.compile(
    r"\u200e?(?:\[[^\[\]]{1,12}\]|<[^<>]{1,20}>|画像|写真|動画|スタンプ|☎.*|.{1,8}は含まれていません"
    r"|.{0,30}メッセージの送信を取り消しました。?|このメッセージは削除されました。?)"
)


def find_style(texts: Sequence[str]) -> re.Pattern[str] | None:
    """Speakers recur, or there are few lines: so a timetable or a glossary is no chat."""
    heads = [text[:HEAD_LENGTH].lstrip("\u200e") for text in texts]
    counts = [Counter(m["name"] for m in map(style.match, heads) if m) for style in _STYLES]
    most = max(names.total() for names in counts)
    for style, names in zip(_STYLES, counts, strict=True):
        is_common = names.total() >= max(1, 0.7 * most, MIN_STAMPED_SHARE * len(texts))
        is_sure = style in _STYLES[:4] and names.total() < MIN_NAMED_LINES * 3
        if is_common and (is_sure or len(names) <= 0.7 * names.total()):
            return style
    names = Counter(found["name"] for found in map(_UNSTAMPED.match, heads) if found)
    is_common = names.total() >= max(MIN_NAMED_LINES, 0.7 * len(texts))
    return _UNSTAMPED if is_common and len(names) <= 0.5 * names.total() else None


def read_chat(lines: Lines, sample: Sequence[Line]) -> Findings:
    texts = [line.text[:HEAD_LENGTH] for line in sample if line.text.strip()]
    style = find_style(texts)
    styles = [style] if style else [*_STYLES, _UNSTAMPED]
    if style is _STYLES[-1] and (names := _names_with_spaces(texts)):
        styles.insert(0, re.compile(rf"{_STAMP} +(?P<name>{'|'.join(names)}) +(?P<text>\S.*)"))
    for message in _messages(lines, styles):
        if isinstance(message, Skipped):
            yield message
            continue
        text = message.text.strip()
        if text.startswith('"') and text.endswith('"') and "\n" in text:
            text = text[1:-1].replace('""', '"')
        if not _NOT_TYPED.fullmatch(text):
            yield from extracted(message.number, field_paragraphs(text))


def _names_with_spaces(texts: Sequence[str]) -> list[str]:
    """As patterns. LINE's desktop app puts only a space between a name and the message, so a name
    is the words that all of a speaker's messages begin with.
    """
    spoken: dict[str, list[list[str]]] = defaultdict(list)
    for found in filter(None, map(_STYLES[-1].match, texts)):
        spoken[found["name"]].append(found["text"].split()[:-1])
    shared = {
        first: [words[0] for words in takewhile(_is_one_name, zip(*messages, strict=False))][:2]
        for first, messages in spoken.items()
    }
    # One message shows nothing, so its speaker is taken to be named as the others are.
    is_usual = share(shared[first] for first in spoken if len(spoken[first]) > 1) >= 0.5
    return [
        r"\s+".join(map(re.escape, [first, *(rest if len(spoken[first]) > 1 else rest[:1])]))
        for first, rest in shared.items()
        if rest and (is_usual or len(spoken[first]) > 1)
    ]


def _is_one_name(words: tuple[str, ...]) -> bool:
    return len(set(words)) == 1 and re.fullmatch(_WORD, words[0]) is not None


def _messages(lines: Lines, styles: Sequence[re.Pattern[str]]) -> Iterator[Line | Skipped]:
    number, held = 0, list[str]()
    for line in chain(lines, [Skipped(0, "")]):
        text = line.text.lstrip("\u200e") if isinstance(line, Line) else ""
        start = _first_match(styles, text[:HEAD_LENGTH])
        is_notice = not start and _NOTICE.match(text[:HEAD_LENGTH])
        if isinstance(line, Skipped) or start or is_notice or len(held) > MAX_LINES_IN_A_MESSAGE:
            if held:
                yield Line(number, "\n".join(held))
            number, held = line[0], []
        if isinstance(line, Skipped):
            if line.line:
                yield line
        elif start:
            # The service itself has no name.
            held = [text[start.start("text") :]] if start["name"] else []
        elif not is_notice and number:
            held.append(text)
        elif not is_notice and text.strip():
            yield Skipped(line.number, "It stands before the chat's first message.")


def _first_match(styles: Iterable[re.Pattern[str]], text: str) -> re.Match[str] | None:
    return next(filter(None, (style.match(text) for style in styles)), None)

"""What the writer of a mail, a ticket or a chat message wrote: no quotes, and no broken lines."""

import html
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from najimi.text.documents.html import paragraphs
from najimi.text.formats.prose import CLAUSE_END, display_width, find_margin, is_open, join_lines
from najimi.text.limits import DEFAULT_LIMITS, LimitError
from najimi.text.lines import Line
from najimi.text.ruby import bare

MIN_WRAP_COLUMNS = 56
MAX_WRAP_COLUMNS = 84  # A longer line was never wrapped by a mail client.
MAX_SIGNATURE_LINES = 15
MAX_JUDGED_LENGTH = 300
MAX_TAGS_PARSED = 2_000

_ITEM = re.compile(
    r"\s*(?:[・●○◎■□◆◇▼▲★☆※•①-⑳【]|[-*+] |[(（]?\d{1,2}[.)．）](?!\d)"
    r"|第[\d一二三四五六七八九十]+[条章節]\s)"
    r"|[^\s:：、。]{1,8}\s*(?:：|: )"
)
_HANGING = re.compile("[、。，．」』）)ーぁぃぅぇぉっゃゅょァィゥェォッャュョをん]")
_PARTICLE = re.compile("[とをのがはにで]|って")
_UNFINISHED = re.compile(
    "(?:[、，,「『（]|[^ぁ-ん][がをにでとのへもやはなしりきく]|[てでにとへの][はもの]"
    "|[ぁ-ん][がをにてばの]|ので|から|ため|より|よう|のほど|ながら|[たな]ら|まで[にの])$"
)
_COMPLETE = re.compile(
    "(?:こんにちは|こんばんは|おはよう|ありがとう|おめでとう|さんへ|様へ?|各位|御中|殿|以上|おります)$"
)

_QUOTED = re.compile(r"\s*(?:[>＞|｜]|[A-Za-z]{1,12}>)")
_ATTRIBUTION = re.compile(
    r"(?:wrote|writes|書きました|のメール|のメッセージ)\s*[:：]?\s*$"
    r"|^\s*(?:On )?\d{4}[年/-] ?\d\d?[月/-].*\d:\d\d.*(?:[:：>]|<\S+@\S+)\s*$|^On .*\d:\d\d"
)
_ORIGINAL = re.compile(r"\s*[-_=]{2,}\s*(?:original message|元のメッセージ|返信元)", re.IGNORECASE)
_FORWARDED = re.compile(
    r"\s*[-_=]{2,}\s*(?:forwarded message|転送された?メッセージ|転送メッセージ)", re.I
)
_SENDER = re.compile(r"\s*\*?(?:From|差出人|送信者)\*?\s*[:：]")
_FIELD = re.compile(r"\s*\*?(?:Sent|Date|To|Cc|Subject|送信日時|日付|宛先|件名)\*?\s*[:：]", re.I)
_RULE = re.compile(r"\s*+(?:[^\w\s]|[_ー一 ]){8,}+$")
_CONTACT = re.compile(r"(?i)\b(?:tel|fax|e-?mail)\b|電話|〒|\w@\w|https?://")
_FOOTER = re.compile(r"\s*(?:\S+ ?から送信|Sent from my .*|.{0,20} ?を入手)\s*$")

_BLOCKS = "p|div|li|tr|h[1-6]|blockquote|codeblock"
_TAG = re.compile(
    rf"</?(?:({_BLOCKS})|br|[auibs]|span|strong|em|del|[uo]l|img|font|at|attachment|emoji)"
    r"(?:[\s/][^<>]{0,2000})?>",
    re.IGNORECASE,
)
_AFTER_MENTION = re.compile(r"(?<=</at>)(?:&nbsp;|\s)?(?:さん|様)[、,]?")
_ENTITY = re.compile(r"&#?\w{1,10};")
_LINK = re.compile(r"<?https?://[!-;=?-~]+>?")
_CODE = re.compile(r"```.*?(?:```|\Z)", re.DOTALL)
_CHAT_MARKUP = re.compile(
    r"<(?:https?:|mailto:|#)[^<>|\s]*\|(?P<label>[^<>]{1,300})>|<[@#!][^<>]{1,100}>(?: ?さん)?"
    r"|\[To:\d+\][^\n]{0,30}?(?:さん|$)|\[(?:rp|返信) [^\[\]]{0,80}\][^\n]{0,30}?(?:さん|$)"
    r"|\[qt\](?:(?!\[/?qt\]).)*+\[/qt\]|\[/?(?:info|title|hr|code|toall|qt)\]"
    r"|(?<!\d):[a-z+][\w+-]{0,40}:"
    r"|(?<![A-Za-z0-9])(?P<mark>\*\*|[*_`])(?P<stressed>[^\s*_`][^\n*_`]{0,300})(?P=mark)(?![A-Za-z0-9])",
    re.MULTILINE | re.DOTALL | re.ASCII,
)
_SLACK_MARKS = re.compile(
    r"(?<![^\s、。（「はがをにでともへの])~[^\s~][^~\n]{0,500}(?<![\s、])~"
    r"|(?:(?<![\dA-Za-z/]):[^\s:：、。/<>|]{1,40}:(?!\d))+"
)


def field_paragraphs(text: str) -> Iterator[str]:
    """For a cell, a JSON string or a chat message, which may hold a little HTML or chat markup."""
    text = _CODE.sub("\n", text)
    text, removed = _CHAT_MARKUP.subn(lambda found: found["label"] or found["stressed"] or "", text)
    return own_paragraphs(_without_html(re.sub("  +", " ", text) if removed else text))


def _without_html(text: str) -> str:
    tags = _TAG.findall(text)
    # This is no child process, so the parser gets only what it cannot take long over.
    if tags and text.count("<") <= MAX_TAGS_PARSED:
        markup = _AFTER_MENTION.sub("", text if any(tags) else text.replace("\n", "<br>"))
        with suppress(LimitError):
            return "\n".join(paragraphs(markup, DEFAULT_LIMITS, is_message=True))
    text = _TAG.sub(lambda tag: "\n" if tag[1] else "", text) if tags else text
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)


def without_slack_marks(text: str) -> str:
    """Struck text and emoji. Anywhere else, a tilde is a range and a colon follows a label."""
    return _SLACK_MARKS.sub("", text)


def own_paragraphs(text: str) -> Iterator[str]:
    """Without the replies that it quotes, its signature, and bare links."""
    lines = [_LINK.sub("", line).rstrip() for line in _own_lines(re.split("\r\n?|\n", text))]
    return joined([line if not _RULE.match(line) else "" for line in lines])


def joined(lines: Sequence[str]) -> Iterator[str]:
    """Lines that were broken within a sentence, by hand or at a margin, are one again."""
    plain = [bare(line).rstrip() for line in lines]
    margin = find_margin([Line(0, line) for line in plain[:200]]) if len(plain) > 1 else None
    held = [lines[0]] if lines else []
    for left, right, line in zip(plain, plain[1:], lines[1:], strict=False):
        is_full = margin and margin.reached_by(left) and right.strip() and not starts_item(right)
        if (is_full and is_open(left)) or continues(left, right):
            last = held.pop()
            held += [
                last[:-MAX_JUDGED_LENGTH],
                join_lines(last[-MAX_JUDGED_LENGTH:], line.lstrip()),
            ]
        else:
            yield "".join(held)
            held = [line]
    yield "".join(held)


def starts_item(text: str) -> bool:
    return _ITEM.match(text) is not None


def continues(left: str, right: str, *, by_width: bool = True) -> bool:
    """Whether the sentence of one line plainly goes on in the next."""
    left, right = left[-MAX_JUDGED_LENGTH:].strip(), right[:MAX_JUDGED_LENGTH].strip()
    if not left or not right or starts_item(right) or _COMPLETE.search(left[-6:]):
        return bool(left) and right.startswith(("。", "、"))
    if _HANGING.match(right):
        return True
    if not is_open(left):
        return left[-1] in "」』）)" and _PARTICLE.match(right) is not None
    if CLAUSE_END.search(left[-6:]):
        return False
    is_wide = by_width and MIN_WRAP_COLUMNS <= display_width(left) <= MAX_WRAP_COLUMNS
    return is_wide or _UNFINISHED.search(left[-4:]) is not None


def _own_lines(lines: list[str]) -> list[str]:
    own: list[str] = []
    is_forwarded = in_header = False
    for at, whole in enumerate(lines):
        line = whole[:MAX_JUDGED_LENGTH]
        starts_header = _SENDER.match(line) and any(map(_FIELD.match, lines[at + 1 : at + 4]))
        # What is forwarded is new to its reader. What a reply repeats is not.
        if _FORWARDED.match(line):
            is_forwarded = in_header = True
        elif whole == "-- " or _ORIGINAL.match(line) or (starts_header and not is_forwarded):
            break
        elif in_header and (_SENDER.match(line) or _FIELD.match(line)):
            continue
        else:
            is_foreign = _QUOTED.match(line) or _ATTRIBUTION.search(line) or _FOOTER.match(line)
            own.append("" if is_foreign and not _is_statement(line) else whole)
            in_header, is_forwarded = in_header and not line, is_forwarded and not line
    return _without_signature(own)


def _is_statement(line: str) -> bool:
    """報告書を書きました ends as an attribution does, but has no colon and no address."""
    return not _QUOTED.match(line) and not re.search("[:：@A-Za-z]", line)


def _without_signature(lines: list[str]) -> list[str]:
    """The last lines, from a rule on, if they hold an address or a number and no sentence."""
    filled = [at for at, line in enumerate(lines) if line.strip()]
    for at in filled[-MAX_SIGNATURE_LINES:]:
        if _RULE.match(lines[at]) or lines[at] == "--":
            rest = "\n".join(lines[at:])
            if "。" not in rest and (lines[at] == "--" or _CONTACT.search(rest)):
                return lines[:at]
    return lines

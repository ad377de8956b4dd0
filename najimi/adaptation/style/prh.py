"""A style as the YAML of prh, the proofreading tool that textlint uses."""

import re
from collections.abc import Iterable, Iterator, Mapping

import yaml

from najimi.adaptation.style.found import Row, Unapplied
from najimi.adaptation.style.patterns import texts_of
from najimi.errors import InputError
from najimi.text.style import Spelling

SETTINGS = "najimi"  # prh passes over a key that it does not know.
MAX_PATTERN = 1_000

_REGEX = re.compile(r"/(.+)/([a-z]*)", re.DOTALL)
_NO_CONDITION = "It depends on the text beside the word. Give whole phrases as its patterns."


def is_prh(text: str) -> bool:
    return bool(re.search(r"^(version|rules|imports) *:", text, re.MULTILINE))


def read_prh(text: str) -> Iterator[Row | Unapplied]:
    """From the file's nodes, which know their lines, and in which `no` and `1.0` stay text."""
    try:
        top = _fields(yaml.compose(text, yaml.SafeLoader))
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f" at line {mark.line + 1:,}" if mark else ""
        raise InputError(
            f"It is not valid YAML{place}. Check the indentation there.", "bad_yaml"
        ) from error
    for node in _items(top.get("imports")):
        reason = "It names another file. Import that one too."
        yield Unapplied(_line(node), _text(_fields(node).get("path", node)), reason)
    for name, node in _fields(top.get(SETTINGS)).items():
        yield Row(_line(node), f"[{name}]", _text(node))
    for node in _items(top.get("rules")):
        yield from _rules(node)


def write_prh(settings: Mapping[str, str], spellings: Iterable[Spelling]) -> bytes:
    rules = [{"expected": each.write, "pattern": _pattern(each)} for each in spellings]
    content = {"version": 1, **({SETTINGS: dict(settings)} if settings else {}), "rules": rules}
    return yaml.safe_dump(content, allow_unicode=True, sort_keys=False).encode()


def _pattern(spelling: Spelling) -> str:
    """prh matches substrings, and would find サーバ in サーバー."""
    before, inside, after = spelling.write.partition(spelling.avoid)
    if not (inside or _REGEX.fullmatch(spelling.avoid)):
        return spelling.avoid
    lead, tail = (_escaped(text) if inside else "" for text in (before, after))
    return f"/{lead and f'(?<!{lead})'}{_escaped(spelling.avoid)}{tail and f'(?!{tail})'}/"


def _escaped(text: str) -> str:
    return re.sub(r"[\\/.*+?^$|()\[\]{}]", r"\\\g<0>", text)


def _rules(node: yaml.Node) -> Iterator[Row | Unapplied]:
    line, fields = _line(node), _fields(node)
    expected = _text(fields.get("expected", node))
    patterns = [_text(each) for key in ("pattern", "patterns") for each in _items(fields.get(key))]
    if not expected:
        yield Unapplied(line, " ".join(patterns), "It has no `expected`. Give the text to write.")
        return
    if not patterns:  # Then prh matches the expected text in any case.
        cases = dict.fromkeys([expected.lower(), expected.capitalize(), expected.upper()])
        yield from (Row(line, each, expected) for each in cases if each != expected)
        if len(cases) == 1:
            yield Unapplied(line, expected, "It has no `pattern`. Give the spelling to avoid.")
    for pattern in patterns:
        try:
            if "regexpMustEmpty" in fields:
                raise InputError(_NO_CONDITION)
            yield from [Row(line, *pair) for pair in _pairs(pattern, expected)]
        except InputError as error:
            yield Unapplied(line, f"{pattern} → {expected}", str(error))


def _pairs(pattern: str, expected: str) -> Iterator[tuple[str, str]]:
    if not (regex := _REGEX.fullmatch(pattern)):
        yield pattern, expected
        return
    if len(pattern) > MAX_PATTERN:
        raise InputError(f"It has over {MAX_PATTERN:,} characters. Divide it into several.")
    texts, conditions = texts_of(source := regex[1])
    for condition in conditions:
        source = source.replace(condition, "")
    pairs = [(text, _expanded(source, text, expected)) for text in texts]
    if "i" in regex[2]:
        cases = (str.lower, str.capitalize, str.upper)
        pairs += [(case(avoid), write) for avoid, write in pairs for case in cases]
    for avoid, write in dict.fromkeys(pairs):
        if not all(_only_spares(write, avoid, condition) for condition in conditions):
            raise InputError(_NO_CONDITION)
        if avoid != write or len(pairs) == 1:
            yield avoid, write


def _expanded(source: str, text: str, expected: str) -> str:
    """With the groups' texts for $1 and the like."""
    if not re.search(r"\$\d", expected):
        return expected
    try:
        groups = match.groups("") if (match := re.fullmatch(source, text)) else ()
        return re.sub(r"\$(\d)", lambda number: groups[int(number[1]) - 1], expected)
    except (IndexError, re.error) as error:
        raise InputError("`expected` names a group that the pattern lacks. Correct it.") from error


def _only_spares(write: str, avoid: str, condition: str) -> bool:
    """Whether the condition only keeps the right spelling from matching, as words do anyway."""
    before, _, after = map(_escaped, write.partition(avoid))
    return avoid in write and condition in (f"(?<!{before})", f"(?!{after})")


def _fields(node: yaml.Node | None) -> dict[str, yaml.Node]:
    pairs = node.value if isinstance(node, yaml.MappingNode) else ()
    return {_text(key): value for key, value in pairs}


def _items(node: yaml.Node | None) -> list[yaml.Node]:
    if isinstance(node, yaml.SequenceNode):
        return list(node.value)
    return [node] if node and node.value else []


def _text(node: yaml.Node) -> str:
    return str(node.value) if isinstance(node, yaml.ScalarNode) else ""


def _line(node: yaml.Node) -> int:
    return int(node.start_mark.line) + 1

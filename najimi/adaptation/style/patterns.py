"""The texts that a simple regular expression matches, so that each can be a spelling."""

import re
from collections import deque
from itertools import product

from najimi.errors import InputError

MAX_TEXTS = 64

_TOKEN = re.compile(r"\(\?<?[!=][^()]*\)|\(\?:|\[[^\]]+\]|\\.|.", re.DOTALL)
_UNBOUNDED = "It matches more than a list of words. Write out each spelling to avoid."


def texts_of(pattern: str) -> tuple[list[str], list[str]]:
    r"""The texts, and the conditions on what stands beside them.

    >>> texts_of(r"\b(?:下さ|くだ)い?(?!。)")
    (['下さい', '下さ', 'くだい', 'くだ'], ['(?!。)'])
    """
    tokens = _TOKEN.findall(pattern)
    conditions = [token for token in tokens if token.startswith("(?") and token.endswith(")")]
    rest = deque(token for token in tokens if token not in (*conditions, r"\b"))
    texts = _alternatives(rest)
    if rest:
        raise InputError("Its brackets do not pair up. Correct the pattern.")
    return list(dict.fromkeys(filter(None, texts))), conditions


def _alternatives(tokens: deque[str]) -> list[str]:
    done, texts = list[str](), [""]
    while tokens and tokens[0] != ")":
        if (token := tokens.popleft()) == "|":
            done, texts = [*done, *texts], [""]
        else:
            own = _atom(token, tokens)
            own += [""] if tokens and tokens[0] == "?" and tokens.popleft() else []
            texts = list(map("".join, product(texts, own)))
        if len(done) + len(texts) > MAX_TEXTS:
            raise InputError(_UNBOUNDED)
    return [*done, *texts]


def _atom(token: str, tokens: deque[str]) -> list[str]:
    if token in ("(", "(?:"):
        texts = _alternatives(tokens)
        if not tokens:
            raise InputError("Its brackets do not pair up. Correct the pattern.")
        tokens.popleft()
        return texts
    if token.startswith("[") and not re.search(r"^\[\^|\\|[^\[]-[^\]]", token):
        return list(token[1:-1])
    if token.startswith("\\") and not token[-1].isalnum():
        return [token[-1]]
    if len(token) > 1 or token in ".*+?{^$[":
        raise InputError(_UNBOUNDED)
    return [token]

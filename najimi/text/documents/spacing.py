"""The spaces and line breaks that a source needs, and that its reader would never type."""

import re

_SPACE = re.compile(r"[ \t\r\n]+")
WIDE = "\u2e80"  # From here on, scripts have no spaces between words.


def closed_up(text: str) -> str:
    """On one line, with a space only where neither neighbour is Japanese.

    >>> closed_up("設定は 管理画面 の\\nSave all\\nfiles で変えます。")
    '設定は管理画面のSave all filesで変えます。'
    """

    def replacement(space: re.Match[str]) -> str:
        return "" if max(text[max(space.start() - 1, 0) : space.end() + 1]) >= WIDE else " "

    return _SPACE.sub(replacement, text).strip()

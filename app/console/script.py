"""Joins the input method's modules into /najimi.js: one file, which a page can copy or pin."""

import json
import re
from functools import cache
from pathlib import Path

from najimi.text.romaji import PATTERN, SHIFT, TABLE

ENTRY = Path(__file__).resolve().parent / "static" / "ime" / "najimi.js"
DECLARATIONS = ENTRY.with_name("najimi.d.ts")
# The one module that is not a file, so that the page and the server share their rules.
ROMAJI_RULES = ENTRY.with_name("romaji-rules.js")

_IMPORT = re.compile(r'^import \{[^}]*\} from "(.+?)";.*\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ", re.MULTILINE)


@cache
def script() -> bytes:
    """The modules share one scope, so no two may declare the same name at their top level."""
    modules: dict[Path, str] = {}
    _gather(ENTRY, modules)
    return "\n".join(modules.values()).encode()


def _gather(path: Path, modules: dict[Path, str]) -> None:
    """Add the module, after those that it imports."""
    if path == ROMAJI_RULES:
        rules = {"table": TABLE, "pattern": PATTERN.replace("(?P<", "(?<"), "shift": SHIFT}
        modules[path] = f"const ROMAJI = {json.dumps(rules, ensure_ascii=False)};\n"
    elif path not in modules:
        source = path.read_text("utf-8")
        for name in _IMPORT.findall(source):
            _gather((path.parent / name).resolve(), modules)
        source = _IMPORT.sub("", source)
        modules[path] = source if path == ENTRY else _EXPORT.sub("", source)

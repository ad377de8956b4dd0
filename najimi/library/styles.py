"""House styles in this process: from a file, from a corpus, and to a file."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from najimi.adaptation.registry import validated
from najimi.adaptation.style import files, inference
from najimi.adaptation.style.method import METHOD, StyleParams
from najimi.errors import InputError
from najimi.library.converting import Converter, load
from najimi.library.sources import Source, read_source
from najimi.text.style import Style

StyleSource = Style | Mapping[str, Any] | str | os.PathLike[str]


def read_style(path: str | os.PathLike[str], encoding: str | None = None) -> files.Imported:
    """The `style` in a 誤,正 table, prh's YAML or JSON, and the rules that stay `unapplied`."""
    try:
        return files.read_style(Path(path).expanduser(), encoding)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Name a style's file."
        ) from error


def write_style(style: Style | Mapping[str, Any], path: str | os.PathLike[str]) -> Path:
    """As a table, as prh's YAML or as JSON: the name ends in .csv, .yml or .json."""
    target = Path(path).expanduser()
    try:
        target.write_bytes(files.write_style(style_in(style, []), files.format_of(target)))
    except OSError as error:
        raise InputError(
            f"{target} cannot be written ({error.strerror}). Name a file in a folder that exists."
        ) from error
    return target


def infer_style(corpus: Source, converter: Converter | None = None) -> list[inference.Proposal]:
    """The rules that a corpus nearly always follows, each with its counts.

    A spelling is proposed if the corpus, or the converter, sometimes writes it otherwise.

    >>> lines = [f"{name}をご確認ください。" for name in "資料 日程 図面 内容 金額 住所".split()]
    >>> infer_style([*lines, "お待ち下さい。"])[-1].counts
    {'下さい': 1, 'ください': 6}
    """
    return inference.infer_style(
        read_source(corpus, "corpus", []), (converter or load())._converter
    )


def style_in(source: StyleSource, skipped: list[str]) -> Style:
    """Each rule of a file that cannot be applied is added to `skipped`."""
    if isinstance(source, str | os.PathLike):
        style, unapplied = read_style(source)
        skipped += [
            f"{source}, line {line:,}: {rule}: {reason}" for line, rule, reason in unapplied
        ]
        return style
    params = validated(METHOD, {"style": source.as_json() if isinstance(source, Style) else source})
    return StyleParams.model_validate(params).style

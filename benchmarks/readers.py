"""How each reader's time grows with its file: at a usual size, and at ten times that.

    python -m benchmarks.readers DATA_FOLDER

The time includes the check of what the reader kept, and not the deriving of readings.
"""

import json
import textwrap
import time
from collections.abc import Callable
from html import escape

from benchmarks.common import domain_part, parser, show
from najimi.text.corpus import CorpusReader
from najimi.text.sentence import Sentence
from tests.text import files

USUAL, ROWS_A_PAGE, WIDTH = 1_000, 36, 18

Texts = list[str]


def two_columns(texts: Texts) -> bytes:
    lines = textwrap.wrap("".join(texts), WIDTH)
    placed = [
        (60 + 250 * (at // ROWS_A_PAGE % 2), 740 - 18 * (at % ROWS_A_PAGE), line)
        for at, line in enumerate(lines)
    ]
    size = 2 * ROWS_A_PAGE
    return files.pdf(*(placed[at : at + size] for at in range(0, len(placed), size)))


def vertical(texts: Texts) -> bytes:
    lines = textwrap.wrap("".join(texts), 2 * WIDTH)
    placed = [(520 - 20 * (at % 24), 700, line) for at, line in enumerate(lines)]
    return files.pdf(*(placed[at : at + 24] for at in range(0, len(placed), 24)), direction="V")


def each(pattern: str, start: str = "") -> Callable[[Texts], bytes]:
    return lambda texts: (start + "".join(pattern.replace("@", text) for text in texts)).encode()


WRITERS: dict[str, Callable[[Texts], bytes]] = {
    "Text": each("@\n"),
    "Excel, as a page": lambda texts: files.workbook(
        [(*[None] * (at % 5), text) for at, text in enumerate(texts)]
    ),
    "CSV": lambda texts: files.table([("番号", "内容"), *enumerate(texts)]).encode(),
    "Word": lambda texts: files.word(
        "".join(f"<w:p><w:r><w:t>{escape(text)}</w:t></w:r></w:p>" for text in texts)
    ),
    "PDF in two columns": two_columns,
    "Vertical PDF": vertical,
    "XHTML": each("<p>@<br/></p>", "<html><title/>"),
    "mbox": lambda texts: files.mbox(*map(files.mail, texts)),
    "Teams": lambda texts: json.dumps(
        [{"body": {"content": f"<p><at>森</at>{text}</p>"}} for text in texts], indent=1
    ).encode(),
    "Slack": lambda texts: json.dumps(
        [{"ts": "1", "text": f"{text}:了解:"} for text in texts], indent=1
    ).encode(),
    "LINE": each("09:00 森 あかり @\n"),
    "WebVTT": each("0:0:1.0 --> 0:0:2.0\n@\n\n", "WEBVTT\n\n"),
    "reStructuredText": each(".. note::\n\n   @\n\n"),
    "AsciiDoc": each("NOTE: **@**\n\n", "= 題\n\n"),
    "gettext": each('msgid "a"\nmsgstr "@"\n\n'),
    "LaTeX": each("\\emph{@}\n\n", "\\begin{document}\n"),
}


def measure(content: bytes) -> tuple[float, int]:
    began = time.perf_counter()
    count = sum(isinstance(item, Sentence) for item in CorpusReader(content))
    return time.perf_counter() - began, count


def main() -> None:
    sentences = domain_part(parser(__doc__).parse_args().data, "news", "train")
    texts = [s.text for s in sentences if not any(map(s.text.__contains__, '"\\{}%$&#_'))]
    rows = []
    for name, write in WRITERS.items():
        measure(write(texts[:100]))  # The child process loads its library.
        (small, _), (large, count) = (measure(write(texts[:n])) for n in (USUAL, 10 * USUAL))
        rows.append([name, f"{small:.2f} s", f"{large:.2f} s", f"{large / small:.1f}", count])
    show(["File", f"{USUAL:,} lines", f"{10 * USUAL:,}", "Ratio", "Sentences read"], rows)


if __name__ == "__main__":
    main()

"""The sentences of a parsed document."""

from najimi.text.documents.blocks import Blocks
from najimi.text.formats.found import Findings, extracted
from najimi.text.formats.messages import joined
from najimi.text.lines import Line, Skipped


def read_paragraphs(blocks: Blocks) -> Findings:
    for block in blocks:
        if isinstance(block, Line):
            yield from extracted(block.number, joined(block.text.split("\n")))
        elif isinstance(block, Skipped):
            yield block

"""The syntax of an ARPA file, in the dialects of SRILM, KenLM, IRSTLM and the CMU toolkit.

The header's counts are checked but never trusted: memory grows only with the lines that come.
"""

import codecs
import io
import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

from najimi.errors import InputError
from najimi.lm.ngrams import LEVELS
from najimi.lm.vocabulary import ID_BITS, MAX_TOKENS, RESERVED
from najimi.text.containers import CHUNK, Source
from najimi.text.encoding.charsets import UNDECODABLE, UTF8, Charset
from najimi.text.limits import LimitError

MAX_NGRAMS = 30_000_000
MAX_LINE_BYTES = 1 << 16
MAX_PREAMBLE_LINES = 10_000
MAX_BLANK_LINES = 1_000_000
MAX_LOG10 = 99.0  # The format's stand-in for infinity.
ROUNDING = 1e-3  # IRSTLM rounds some certain events to a probability just above 1.

_COUNT = re.compile(rb"ngram (\d{1,3}) ?= ?(\d{1,18})", re.IGNORECASE)
_SECTION = re.compile(rb"\\(\d{1,3})-grams:", re.IGNORECASE)

Fields = list[bytes]


@dataclass(frozen=True)
class Section:
    """The n-grams of one order as they came, with base-10 logs."""

    keys: "array[int]" = field(default_factory=lambda: array("q"))
    log_p: "array[float]" = field(default_factory=lambda: array("d"))
    backoff: "array[float]" = field(default_factory=lambda: array("d"))
    lines: "array[int]" = field(default_factory=lambda: array("I"))


def bad_line(number: int, problem: str) -> InputError:
    return InputError(f"Line {number} of the ARPA file: {problem}")


def parse(source: Source, charset: Charset) -> tuple[list[str], list[Section]]:
    """The tokens in order of id, and a section for each level."""
    with source.open() as stream:
        parser = _Parser(_split(_blocks(stream, charset)))
        parser.parse()
        # Compressed files are checked against their checksum only at the end.
        while stream.read(CHUNK):
            pass
    return [token.decode() for token in parser.ids], parser.sections


def _blocks(stream: io.BufferedReader, charset: Charset) -> Iterator[bytes]:
    """The text as UTF-8 with line feeds. What could not be decoded comes out as invalid UTF-8.

    Tokens are opaque, so none of the tidying that a corpus gets may touch them.
    """
    errors = "surrogateescape" if charset == UTF8 else charset.errors
    decoder = codecs.getincrementaldecoder(charset.codec)(errors)
    text = io.IncrementalNewlineDecoder(decoder, translate=True)
    try:
        while chunk := stream.read(CHUNK):
            block = text.decode(chunk)
            if charset != UTF8:
                block = block.replace(UNDECODABLE, "\udcff")
            yield block.encode(errors="surrogateescape")
    except UnicodeError as error:
        raise InputError(f"The file is not valid {charset.name}. Save it as UTF-8.") from error


def _split(blocks: Iterator[bytes]) -> Iterator[tuple[int, Fields]]:
    """Each line that is not blank. Bytes are split, since `str.split` also cuts at U+3000."""
    number, blank, rest = 0, 0, b""
    for block in blocks:
        *lines, rest = (rest + block).split(b"\n")
        for line in lines:
            number += 1
            if fields := line.split():
                yield number, fields
            else:
                blank += 1
        if len(rest) > MAX_LINE_BYTES:
            raise bad_line(number + 1, "it is far too long. Put each n-gram on its own line.")
        if blank > MAX_BLANK_LINES:
            raise bad_line(number, f"over {MAX_BLANK_LINES:,} lines are blank. Remove them.")
    if fields := rest.split():
        yield number + 1, fields


class _Parser:
    def __init__(self, lines: Iterator[tuple[int, Fields]]) -> None:
        self.ids = {token.encode(): index for index, token in enumerate(RESERVED)}
        self.sections = [Section() for _ in LEVELS]
        self._lines = lines
        self._number = 0
        self._line = b""

    def parse(self) -> None:
        self._skip_preamble()
        promised = self._read_counts()
        for order, count in sorted(promised.items()):
            heading = _SECTION.fullmatch(self._line)
            if heading and int(heading[1]) == order:
                self._read_section(order, count)
            elif count:
                raise self._unexpected(f"\\{order}-grams:")
        if self._line.lower().rstrip(b"\x00\x1a") != b"\\end\\":
            raise self._unexpected("\\end\\")
        if len(promised) <= len(LEVELS):
            # The top order is never a history, so any back-off weights on it mean nothing.
            top = self.sections[len(promised) - 1]
            top.backoff[:] = array("d", [0]) * len(top.backoff)

    def _advance(self) -> None:
        if (line := next(self._lines, None)) is None:
            raise self._error("the file ends here, before \\end\\. Send all of it.")
        self._number, self._line = line[0], b" ".join(line[1])

    def _skip_preamble(self) -> None:
        for number, fields in self._lines:
            self._number = number
            if b"".join(fields).replace(codecs.BOM_UTF8, b"").lower() == b"\\data\\":
                return
            if self._number > MAX_PREAMBLE_LINES:
                break
        raise InputError(
            f"This is not an ARPA file: there is no \\data\\ line up to line {self._number or 1}. "
            "Send the language model as ARPA text. To learn from sentences, upload a corpus."
        )

    def _read_counts(self) -> dict[int, int]:
        promised: dict[int, int] = {}
        self._advance()
        while not self._line.startswith(b"\\"):
            found = _COUNT.fullmatch(self._line)
            if not found or int(found[1]) != len(promised) + 1:
                raise self._unexpected(f"ngram {len(promised) + 1}=COUNT")
            promised[int(found[1])] = int(found[2])
            self._check_counts(promised)
            self._advance()
        if not promised.get(1):
            raise self._error("the header promises no unigram. It must begin with ngram 1=COUNT.")
        return promised

    def _check_counts(self, promised: dict[int, int]) -> None:
        order = len(promised)
        if order > len(LEVELS) and promised[order]:
            raise self._error(
                f"the model has {order}-grams, and Najimi's models are trigrams. Its lower orders "
                "alone would be a poor model, so estimate it again with order 3 "
                "(KenLM: lmplz -o 3; SRILM: ngram-count -order 3)."
            )
        if promised[1] > MAX_TOKENS - len(RESERVED) or sum(promised.values()) > MAX_NGRAMS:
            raise LimitError(
                f"Line {self._number} of the ARPA file promises more than a model can hold: "
                f"{MAX_TOKENS - len(RESERVED):,} words and {MAX_NGRAMS:,} n-grams. Prune it first."
            )

    def _read_section(self, order: int, promised: int) -> None:
        found = 0
        for number, fields in self._lines:
            self._number = number
            if fields[0].startswith(b"\\"):
                self._line = b" ".join(fields)
                break
            if found == promised:
                raise self._miscounted(order, promised, "more")
            self._read_ngram(order, fields)
            found += 1
        else:
            raise self._error(
                f"the file ends here, after {found:,} of {promised:,} {order}-grams and before "
                "\\end\\. Send all of it."
            )
        if found < promised:
            raise self._miscounted(order, promised, f"only {found:,}")

    def _read_ngram(self, order: int, fields: Fields) -> None:
        has_backoff = len(fields) - order - 1
        try:
            log_p, backoff = float(fields[0]), float(fields[-1]) if has_backoff else 0.0
        except ValueError:
            log_p = backoff = math.nan
        # Written so that NaN fails too.
        if not (0 <= has_backoff <= 1 and log_p <= ROUNDING and backoff <= MAX_LOG10):
            raise self._error(
                f"{_quoted(b' '.join(fields))} is not a {order}-gram. Write a log10 probability "
                f"of at most 0, then {order} {'words' if order > 1 else 'word'}, then perhaps "
                "a log10 back-off weight."
            )
        if order == 1:
            self._add_word(fields[1])
        key = 0
        try:
            for word in fields[1 : order + 1]:
                key = key << ID_BITS | self.ids[word]
        except KeyError:
            raise self._error(
                f"the word {_quoted(word)} is not among the unigrams. List it there too."
            ) from None
        section = self.sections[order - 1]
        section.keys.append(key)
        section.log_p.append(log_p)
        section.backoff.append(backoff)
        section.lines.append(self._number)

    def _add_word(self, word: bytes) -> None:
        try:
            word.decode()
        except UnicodeDecodeError:
            raise self._error(
                "the word is damaged or in another encoding. Save the whole file as UTF-8."
            ) from None
        self.ids.setdefault(word, len(self.ids))

    def _miscounted(self, order: int, promised: int, found: str) -> InputError:
        return self._error(
            f"the header promises {promised:,} {order}-grams, and there are {found}. "
            "Correct the count, or write the model again."
        )

    def _unexpected(self, expected: str) -> InputError:
        return self._error(
            f"expected {expected} but found {_quoted(self._line)}. "
            "The header must list the orders from 1 up, and the sections must follow it."
        )

    def _error(self, problem: str) -> InputError:
        return bad_line(self._number, problem)


def _quoted(text: bytes) -> str:
    shown = text.decode(errors="replace")
    return f'"{shown[:60]}…"' if len(shown) > 60 else f'"{shown}"'

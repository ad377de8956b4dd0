"""Cuts text into the likeliest subwords of a unigram model (Kudo 2018), as SentencePiece does."""

from collections.abc import Sequence
from unicodedata import normalize

UNKNOWN, START = 0, 1
MAX_LENGTH = 8
UNKNOWN_LOG_P = -30.0


class Subwords:
    def __init__(self, spellings: Sequence[str], log_p: Sequence[float]) -> None:
        listed = list(enumerate(zip(spellings, log_p, strict=True)))[START + 1 :]
        # Every beginning is a key, so that a search can stop at the first that is none.
        self._found: dict[str, tuple[int, float] | None] = {
            spelling[:end]: None for _, (spelling, _) in listed for end in range(1, len(spelling))
        }
        self._found |= {spelling: (at, score) for at, (spelling, score) in listed}

    def ids(self, text: str) -> list[int]:
        text, found = "▁".join(normalize("NFKC", text).split()), self._found
        # For the text from each place on: its best score, first subword, and that one's end.
        best = [(0.0, START, 0)] * (len(text) + 1)
        for start in reversed(range(len(text))):
            choice = best[start + 1][0] + UNKNOWN_LOG_P, UNKNOWN, start + 1
            for end in range(start + 1, min(start + MAX_LENGTH, len(text)) + 1):
                if (spelling := text[start:end]) not in found:
                    break
                if (subword := found[spelling]) and subword[1] + best[end][0] > choice[0]:
                    choice = subword[1] + best[end][0], subword[0], end
            best[start] = choice
        ids, at = [], 0
        while at < len(text):
            _, subword_id, at = best[at]
            ids.append(subword_id)
        return ids

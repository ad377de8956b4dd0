"""From the steps of a path back to tokens, which is how anything learned is stored."""

from najimi.conversion.hashing import decode, string_keys
from najimi.conversion.numbers.tables import number_tokens
from najimi.conversion.search.costs import ADDED, NUMBER, Scorer, lexicons_of
from najimi.conversion.search.decoder import Paths
from najimi.conversion.tokens import CLASS_TOKENS, spell
from najimi.text.kana import to_narrow
from najimi.text.sentence import Word


class TokenNames(dict[int, str]):
    """The token of each word key seen so far."""

    def __init__(self) -> None:
        edges = ["<s>", "</s>"]
        super().__init__(zip(string_keys(edges).tolist(), edges, strict=True))

    def note(self, scorer: Scorer, reading: str, paths: Paths) -> None:
        """Learn the tokens of paths that `scorer` found for this reading."""
        keys = paths.steps["key"].tolist()
        lexicons = lexicons_of(scorer)
        for key in [key for key in set(keys) if key not in self]:
            step = paths.steps[keys.index(key)]
            if step["source"] == ADDED and step["word"] < len(CLASS_TOKENS):
                self[key] = CLASS_TOKENS[step["word"]]
                continue
            if step["source"] == NUMBER:
                self[key] = number_tokens()[key]
                continue
            lexicon = lexicons[step["source"]]
            first, last = lexicon.words["surface"][step["word"] : step["word"] + 2]
            typed = to_narrow(reading[step["start"] : step["end"]])
            self[key] = spell(Word(typed, decode(lexicon.surfaces[first:last])))

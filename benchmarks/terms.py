"""What a version's exported terms do for an input method that knows nothing else of the domain.

    python -m benchmarks.terms DATA_FOLDER [--part heldout|test] [--lines 800]

The base stands in for that input method, with the terms as preferred words of a user dictionary.
The like-sounding phrases are those of the other development text that hold a term's reading.
"""

from benchmarks.common import DEV_SETS, DOMAINS, dev_set, domain_part, parser, readings, show
from benchmarks.like_sounding import broken, outside
from benchmarks.phrases import share
from najimi.adaptation.data import Data
from najimi.adaptation.online import Profile
from najimi.adaptation.own_terms import own_terms
from najimi.adaptation.registry import adapt
from najimi.conversion.base import base_converter
from najimi.conversion.converter import Converter
from najimi.evaluation.scores import Counts, count_errors
from najimi.text.sentence import Sentence

SCORED = 1_000
PARAMS = {"weight": 0.5, "scope": "everywhere"}  # The terms depend on neither.


def errors(converter: Converter, sentences: list[Sentence]) -> Counts:
    return count_errors([converter.texts(text)[0] for text in readings(sentences)], sentences)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--part", choices=("heldout", "test"), default="heldout")
    options.add_argument("--lines", type=int, default=800)
    given, base, rows = options.parse_args(), base_converter(), []
    general = [sentence for name in DEV_SETS for sentence in dev_set(given.data, name)]
    right = [s for s, count in zip(general, errors(base, general), strict=True) if not count]
    for domain in DOMAINS:
        train = domain_part(given.data, domain, "train")[: given.lines]
        model = adapt("interpolation", base, Data(train, [], []), PARAMS).model
        terms, profile = own_terms(base.derive(model)), Profile()
        profile.add_words(terms)
        typist, scored = (
            profile.converter(base),
            domain_part(given.data, domain, given.part)[:SCORED],
        )
        removed = 1 - errors(typist, scored).sum() / errors(base, scored).sum()
        wrong = (errors(typist, right) > 0).sum()
        phrases = {phrase.bare for phrase in outside(given.data, domain)}
        like = [p for p in phrases if any(term.reading in p.reading for term in terms)]
        harm = f"{wrong} of {len(right):,}", share(*broken(base, typist, like))
        rows.append((domain, len(terms), f"{100 * removed:.1f}", *harm))
    harms = "Right general sentences broken", "Right like-sounding phrases broken"
    show(("Domain", "Terms", "Domain errors removed %", *harms), rows)


if __name__ == "__main__":
    main()

"""One input on its way through a converter, which itself never changes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from najimi.conversion.candidate import Candidate
from najimi.conversion.collocation_index import Collocations
from najimi.conversion.collocations import Corrector
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.differences import scored
from najimi.conversion.hashing import OVERFLOW
from najimi.conversion.offers import Offer, as_candidates, finish, in_style
from najimi.conversion.options import MAX_N_BEST, Options
from najimi.conversion.paths import as_one_word
from najimi.conversion.reranking.ranker import Ranker
from najimi.conversion.restyling.restyler import Restyler
from najimi.conversion.scope import Decision, Layers
from najimi.conversion.search.costs import Scorer
from najimi.conversion.search.decoder import Paths, Query, kept, with_costs, writable
from najimi.lm.arrayfile import Array
from najimi.lm.trigram import Trigram
from najimi.text.romaji import Piece
from najimi.text.sentence import Word

OTHER_SIDES_PLACE = 2  # The most candidates before the best of the scope that was not chosen.
MAX_TERM_READING = 12


class User(Protocol):
    """What a converter knows of its user, beyond the weights and words that the search holds."""

    def may_change(self, reading: str) -> bool:
        """False if `offers` would leave this reading's candidates as the search has them."""

    def offers(self, request: "Request", query: Query, n_best: int) -> tuple[list[Offer], ...]:
        """The search's candidates without suppressed words, and the user's own, with places."""

    def suppressed(self, offer: Offer) -> set[str]:
        """The surfaces of the suppressed words that it has."""

    def picked_texts(self, query: Query) -> list[str]:
        """What they chose over the offered text, for this input or a part of it."""

    def completions(self, prefix: str, context: str, limit: int) -> list[Word]:
        """What the user has written before that begins with this reading, best first."""

    def learned_words(self, text: str) -> list[Word]:
        """The words of the text that feedback has added to the dictionary."""

    def knows(self, reading: str) -> bool:
        """Whether the user has confirmed this very reading, or has an abbreviation for it."""


class Request(NamedTuple):
    """`query` is the whole input, and `keys` the romaji that it was typed in.

    `ranker` has the layers that suit the input, for any part of it too. `base` has none of the
    version's: the `rescore` mode starts from its candidates.
    """

    options: Options
    query: Query
    keys: Sequence[Piece]
    ranker: Ranker
    base: Ranker
    layers: Layers
    scope: Decision | None
    collocations: Collocations
    restyler: Restyler | None
    user: User | None

    @property
    def folds_numbers(self) -> bool:
        return self.ranker.scorer.tables.numbers.is_used

    @property
    def unscoped(self) -> Scorer:
        """The scorer with every layer, whether or not it suits the input."""
        return self.layers.apply(self.ranker.scorer, self.layers.every)

    @property
    def trigrams(self) -> list[Trigram]:
        """The static trigram, and those of the layers that apply."""
        model, active = self.layers.model, self.scope.active if self.scope else self.layers.every
        return replace(model, layers=tuple(model.layers[at] for at in active)).mixture.trigrams

    def first_pass(self) -> "Request":
        """The same request without reranking."""
        return self._replace(ranker=Ranker(self.ranker.scorer), base=Ranker(self.base.scorer))

    def with_user_weights(self, weights: Array) -> "Request":
        scorer = self.ranker.scorer._replace(user_weights=weights)
        return self._replace(ranker=Ranker(scorer, self.ranker.stages))

    def other_side(self) -> "Request | None":
        """The same request with its scope decided the other way."""
        if not (made := self.scope):
            return None
        ranker = Ranker(self.layers.apply(self.ranker.scorer, made.other), self.ranker.stages)
        return self._replace(ranker=ranker, scope=Decision(made.other, made.active, ranker, None))

    def finish(
        self, ranked: Iterable[Offer], placed: Iterable[Offer], limit: int, *, unasked: bool = False
    ) -> list[Offer]:
        """The list as the caller gets it. Only here is a style applied.

        What the style avoids is listed further down, unless the list is `unasked`.
        """
        if self.restyler:
            restyled = self._restyling(self.restyler)
            if unasked:
                ranked, placed = map(restyled, ranked), map(restyled, placed)
            else:
                ranked, placed = in_style(ranked, placed, restyled)
        return finish(ranked, placed, limit, self.allows)

    def _restyling(self, restyler: Restyler) -> Callable[[Offer], Offer]:
        """A user's choice outranks the style, and so does their suppression of its spelling."""
        typed, fixed = self.query, [choice.text for choice in self.options.fixed]

        def restyled(offer: Offer) -> Offer:
            if offer.is_final or not restyler.may_change(offer.text):
                return offer
            query = typed if offer.reading in typed.reading else Query(offer.reading, typed.edges)
            kept = [*fixed, *self.user.picked_texts(query)] if self.user else fixed
            old = offer.candidate or as_one_word(Word(offer.reading, offer.text))
            new = restyler.candidate(old, kept)
            own = offer._replace(text=new.text, candidate=offer.candidate and new)
            cuts = typed.cuts if offer.reading == typed.reading else ()
            is_divided_alike = not cuts or new.fits(cuts) == old.fits(cuts)
            return own if new is not old and is_divided_alike and self.allows(own) else offer

        return restyled

    def allows(self, offer: Offer) -> bool:
        """A suppressed word may stand only in a fixed choice, which the user has just made."""
        if not self.user or not (suppressed := self.user.suppressed(offer)):
            return True
        return all(any(word in own.text for own in self.options.fixed) for word in suppressed)

    def texts(self, n_best: int) -> list[str]:
        """The texts of the `written` candidates. It is quicker where only the search has a say."""
        query, user = self.query, self.user
        is_plain = self.options.mode == "lattice" and not (
            (self.scope and n_best > OTHER_SIDES_PLACE) or (user and user.may_change(query.reading))
        )
        if is_plain:
            paths = self._best_paths(query, n_best)
            is_corrected = self.collocations.may_change(query, (texts := paths.texts())[0])
            if not (is_corrected or (self.restyler and any(map(self.restyler.may_change, texts)))):
                return texts
            if is_corrected:
                found = self._as_candidates(query, paths, n_best)
                found = self.correcting(query).corrected(self.collocations, found, n_best)
            else:
                found = _ranked(query.reading, paths, n_best)
        else:
            found = self.candidates(query, n_best)
        return [each.text for each in (self._finished(found, n_best) if self.restyler else found)]

    def written(self, n_best: int) -> list[Candidate]:
        """The input's `candidates`, in the version's style."""
        found, reading = self.candidates(self.query, n_best), self.query.reading
        return as_candidates(self._finished(found, n_best), reading) if self.restyler else found

    def _finished(self, found: list[Candidate], n_best: int) -> list[Offer]:
        return self.finish(map(Offer.of, found), (), n_best) or [Offer.of(found[0])]

    def candidates(self, query: Query, n_best: int) -> list[Candidate]:
        """For the input or a part of it. If every spelling is suppressed, it stays as typed."""
        if not (self.user and self.user.may_change(query.reading)):
            return self.corrected(query, n_best)
        ranked, placed = self.user.offers(self, query, n_best)
        offers = finish(ranked, placed, n_best, self.allows)
        return as_candidates(offers or [Offer(query.reading, query.reading)], query.reading)

    def corrected(self, query: Query, n_best: int) -> list[Candidate]:
        """The search's candidates under the team's corrections."""
        found = self._searched(query, n_best)
        if self.collocations.may_change(query, found[0].text):
            return self.correcting(query).corrected(self.collocations, found, n_best)
        return found

    def correcting(self, query: Query) -> Corrector:
        static, (scorer, stages) = self.layers.static, self.ranker
        shared = scorer.with_user_of(static)
        return Corrector(query, self._searched, self.ranker, Ranker(shared, stages))

    def _searched(self, query: Query, n_best: int) -> list[Candidate]:
        if self.options.mode == "rescore":
            paths = self.ranker.scored(query, self.base.best_paths(query, MAX_N_BEST))
            return _ranked(query.reading, paths, n_best)
        found = self._as_candidates(query, self._best_paths(query, n_best), n_best)
        if n_best > OTHER_SIDES_PLACE and (other := self.other_side()):
            ahead, behind = found[:OTHER_SIDES_PLACE], found[OTHER_SIDES_PLACE:]
            ranked = [*ahead, *self._best_of(other, query, ahead, behind), *behind]
            return as_candidates(finish(map(Offer.of, ranked), (), n_best), query.reading)
        return found

    def _as_candidates(self, query: Query, paths: Paths, n_best: int) -> list[Candidate]:
        """The search does not say how much of a total is the weights'."""
        scorer, paths = self.ranker.scorer, writable(paths)
        if max(len(scorer.weights), len(scorer.user_weights)) > OVERFLOW:
            paths.found["weighted"] = with_costs(scorer, query.edges, paths).found["weighted"]
        return _ranked(query.reading, paths, n_best)

    def _best_paths(self, query: Query, n_best: int) -> Paths:
        made = self.scope
        is_known = made and query is self.query and made.ranker is self.ranker
        return self.ranker.best_paths(query, n_best, made.first if made and is_known else None)

    def _best_of(
        self, other: "Request", query: Query, ahead: list[Candidate], behind: list[Candidate]
    ) -> list[Candidate]:
        """Where the scope was misjudged, what the other side writes is still near the top.

        Its score is raised to that of the candidate that it passes, so that they stay in order.
        """
        # A term alone is in no one's scope, and may not be the other side's very best either.
        depth = OTHER_SIDES_PLACE + 1 if len(query.reading) <= MAX_TERM_READING else 1
        paths = kept(other.ranker.best_paths(query._replace(beam=None), depth))
        for best in _ranked(query.reading, paths, depth):
            if all(best.text != candidate.text for candidate in ahead):
                best = scored(self.ranker, query, best)
                score = min(ahead[-1].score, max(c.score for c in [best, *behind[:1]]))
                return [replace(best, score=score)]
        return []


def _ranked(reading: str, paths: Paths, n_best: int) -> list[Candidate]:
    rows = paths.found.tolist()
    candidates = []
    for at in sorted(range(len(rows)), key=lambda at: rows[at][0])[:n_best]:
        total, weighted, end, text_end = rows[at]
        _, _, start, text_start = rows[at - 1] if at else (0, 0, 0, 0)
        score, base_score = -total / COST_PER_NAT, (weighted - total) / COST_PER_NAT
        text = paths.text[text_start:text_end]
        candidates.append(Candidate(text, score, base_score, reading, paths.steps[start:end]))
    return candidates

"""Layers compiled for the search to read beside a model's own tables, which stay shared."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from najimi.conversion.dictionary.lexicon import Entry, Lexicon, build_lexicon
from najimi.conversion.hashing import build_table, frozen, join_keys, string_keys
from najimi.conversion.tables.bigram_filter import build_followers
from najimi.conversion.tables.compiler import (
    FORMAT,
    ROW,
    TOKEN,
    Tables,
    cached_file,
    rounded,
    rows_of,
    token_table,
)
from najimi.conversion.tables.ngram_table import NGRAM, build_ngram_table, look_up_ngrams
from najimi.conversion.tokens import NAME_CLASSES
from najimi.lm.arrayfile import Array, ArrayFile
from najimi.lm.mixture import Component
from najimi.lm.storage import trigram_file
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import UNKNOWN

# A smaller trigram compiles in about the time that it would take to find and check its file.
MIN_CACHED_NGRAMS = 1_000_000
NEGLIGIBLE = 1e-30  # For a share of nothing, which has no logarithm.
LOG_ADD_NATS = 8  # Of two probabilities further apart, the smaller adds less than a unit of cost.

# The costs of a history's two shares: the layer's own, and the rest.
SHARE = np.dtype([("own", "i2"), ("rest", "i2")])


class LayerTables(NamedTuple):
    """A bigram's key is made of its words' keys, and a trigram's of its history's slot."""

    words: Lexicon
    is_mixed: bool  # If not, the search reads only `words` and `estimates`.
    estimates: Array  # The static tables' estimates, under this layer.
    tokens: Array
    rows: Array  # Negative for a member of a class, whose own cost within the class stays.
    dictionary_rows: Array
    bigrams: Array
    trigrams: Array
    followers: Array
    token_shares: Array  # By row.
    bigram_shares: Array  # By slot.
    min_shares: Array  # One SHARE, which no history's is below.
    log_add: Array  # By the difference of two costs: what their sum's is below the lower.


def no_layer(tables: Tables) -> LayerTables:
    return _nothing()._replace(estimates=tables.estimates)


def compile_layer(
    tables: Tables,
    component: Component | None,
    entries: Iterable[Entry],
    per_nat: float,
    cache: Path | None = None,
) -> LayerTables:
    """`per_nat` is what a nat of the trigram's costs. Large tables are kept in `cache`."""
    words = build_lexicon(entries)
    if component is None:
        return no_layer(tables)._replace(words=words)
    arrays = dict(_ngram_tables(tables, component.trigram, per_nat, cache))
    token_shares, by_bigram = (share_costs(shares, per_nat) for shares in component.shares)
    bigram_shares = np.zeros(len(arrays["bigrams"]), SHARE)
    bigram_shares[arrays.pop("bigram_slots")] = by_bigram
    every = np.concatenate([token_shares, by_bigram])
    gaps = np.arange(int(LOG_ADD_NATS * per_nat) + 1) / per_nat
    arrays |= {
        "token_shares": token_shares,
        "bigram_shares": bigram_shares,
        "min_shares": np.array([(every["own"].min(), every["rest"].min())], SHARE),
        "log_add": np.append(rounded(per_nat * np.log1p(np.exp(-gaps))), np.int16(0)),
        "estimates": _estimates(tables, arrays, token_shares[UNKNOWN], per_nat),
    }
    return LayerTables(words, True, **{name: frozen(array) for name, array in arrays.items()})


def share_costs(shares: Array, per_nat: float) -> Array:
    costs = np.empty(len(shares), SHARE)
    for name, part in (("own", shares), ("rest", 1 - shares)):
        costs[name] = rounded(-per_nat * np.log(np.maximum(part, NEGLIGIBLE)))
    return costs


# A trial changes only the shares, so the rest is compiled once for as long as its trigram lives.
_compiled: WeakKeyDictionary[Trigram, tuple[Lexicon, float, dict[str, Array]]] = WeakKeyDictionary()


def _ngram_tables(
    tables: Tables, trigram: Trigram, per_nat: float, cache: Path | None
) -> dict[str, Array]:
    known = _compiled.get(trigram)
    if known and known[0] is tables.dictionary and known[1] == per_nat:
        return known[2]
    if cache and sum(trigram.counts) >= MIN_CACHED_NGRAMS:
        digest = hashlib.sha256(f"{per_nat}".encode())
        for chunk in trigram_file(trigram).chunks():
            digest.update(chunk)
        file = cached_file(cache, digest.hexdigest(), lambda: _compile(trigram, per_nat))
    else:
        file = _compile(trigram, per_nat)
    rows = _with_members(file.arrays["rows"], file.arrays["tokens"]["key"], tables)
    by_word = rows_of(rows, tables.dictionary.words["key"])
    arrays = {**file.arrays, "rows": rows, "dictionary_rows": by_word}
    _compiled[trigram] = tables.dictionary, per_nat, arrays
    return arrays


def _with_members(rows: Array, keys: Array, tables: Tables) -> Array:
    """A name that the layer knows only by its class gets that row, counted from the end."""
    name_classes = keys[np.isin(keys, string_keys(NAME_CLASSES))]
    if not len(name_classes):
        return rows
    static = tables.rows[np.isin(tables.tokens["key"][tables.rows["row"]], name_classes)]
    members = static[~np.isin(static["key"], keys)]
    by_class = rows_of(rows, tables.tokens["key"][members["row"]]) - len(keys)
    found = np.r_[np.arange(len(keys)), by_class]
    return build_table(ROW, np.r_[keys, members["key"]], row=found)


def _compile(trigram: Trigram, per_nat: float) -> ArrayFile:
    keys, ngrams = string_keys(trigram.vocabulary.tokens), trigram.ngrams
    tokens, costs, backoffs = token_table(trigram, keys, per_nat)
    first, second = ngrams.history[1], ngrams.shorter[1]
    bigram_keys = join_keys(keys[first], keys[second])
    bigrams = build_ngram_table(bigram_keys, costs[1], backoffs)
    slots = look_up_ngrams(bigrams, bigram_keys)
    histories = slots[ngrams.history[2]].astype(np.uint64)
    trigram_keys = join_keys(histories, keys[second[ngrams.shorter[2]]])
    arrays = {
        "followers": build_followers(tokens, first, second),
        "tokens": tokens,
        "rows": build_table(ROW, keys, row=np.arange(len(keys))),
        "bigrams": bigrams,
        "bigram_slots": slots.astype(np.int32),
        "trigrams": build_ngram_table(trigram_keys, costs[2], backoffs[:0]),
    }
    return ArrayFile(FORMAT, {}, arrays)


def _estimates(tables: Tables, arrays: dict[str, Array], share: Array, per_nat: float) -> Array:
    """Each dictionary word's estimate moves by as much as its token's usual cost does."""
    rows = arrays["dictionary_rows"][:-1]
    words = np.flatnonzero(rows)
    static, own = tables.tokens[tables.dictionary_rows[words]], arrays["tokens"][rows[words]]
    before, usual = ((t["cost"].astype(np.float32) + t["min_cost"]) / 2 for t in (static, own))
    costs = before + share["rest"], usual + share["own"]
    change = -per_nat * np.logaddexp(*(cost / -per_nat for cost in costs)) - before
    change -= static["penalty"] * (rows[words] > UNKNOWN)
    # Where the static trigram has no share at all, a word that the layer lacks costs its <unk>.
    other = min(int(share["rest"]), int(arrays["tokens"]["cost"][UNKNOWN]) // 2)
    estimates = np.minimum(tables.estimates, np.iinfo(np.int16).max - other) + np.int16(other)
    estimates[words] = rounded(tables.estimates[words] + change)
    moved: Array = estimates
    return moved


@cache
def _nothing() -> LayerTables:
    types = np.int16, TOKEN, ROW, np.int32, NGRAM, NGRAM, np.uint64, SHARE, SHARE, SHARE, np.int16
    return LayerTables(build_lexicon([]), False, *(frozen(np.zeros(1, kind)) for kind in types))

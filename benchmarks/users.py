"""Online learning: how many errors it saves, whether corrections hold, and what it costs.

    python -m benchmarks.users DATA_FOLDER

The folder holds `users/*.tsv.gz` and `domains/law/{test,train}.tsv.gz`. Each stream is one new
user, who converts a line and then teaches the right text.
"""

import mmap
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from pathlib import Path

from app.service.context import Context
from app.service.ops.startup import open_context
from app.service.users import feedback
from app.service.users.user_schemas import Feedback
from app.settings import Settings
from benchmarks.common import parser, read_rows
from najimi.adaptation.online import Choice, Profile, Rates, Update, make_update
from najimi.conversion.base import base_converter
from najimi.conversion.converter import Converter
from najimi.evaluation.scores import count_changes, fold
from najimi.text.kana import to_katakana
from najimi.text.sentence import DictionaryEntry, Sentence

STREAM_LINES = 1_500
HISTORY = 10_000
TIMED_LINES = 500
TIMED_ROUNDS = 5
CROWD_CACHE_BYTES = 32 << 20

PARTS = {
    "everything": Rates(),
    "recall, picks and new words only": Rates(0, 0, 0, 0),
    "with the cache model": Rates(word_step=0, pair_step=0),
    "with the logistic steps": Rates(word_cache=0, pair_cache=0),
}

Stream = list[tuple[Sentence, Update]]


def read_stream(shared: Converter, path: Path, lines: int) -> Stream:
    rows = [row[:2] for row in read_rows(path)[:lines]]
    return [
        (Sentence(reading, text), make_update(shared, Choice(reading, text)))
        for reading, text in rows
    ]


def confirm(shared: Converter, profile: Profile, update: Update) -> tuple[str, Update]:
    """Convert the reading, and teach the text. Gives what was offered, and what was learned."""
    offered = profile.converter(shared).texts(update.reading)[0]
    if offered == update.text:
        update = update._replace(picked=[])
    else:
        update = make_update(shared, Choice(update.reading, update.text, "", offered))
    profile.learn(update)
    return offered, update


def show_accuracy(shared: Converter, name: str, streams: Sequence[Stream]) -> None:
    sentences = [sentence for stream in streams for sentence, _ in stream]
    old = [shared.texts(update.reading)[0] for stream in streams for _, update in stream]
    for part, rates in PARTS.items():
        new = []
        for stream in streams:
            profile = Profile(rates=rates)
            new += [confirm(shared, profile, update)[0] for _, update in stream]
        changes = count_changes(old, new, sentences)
        print(
            f"{name}, {part}: CER {changes.old_cer:.2%} -> {changes.cer:.2%}, "
            f"{changes.rer or 0:.1%} fewer errors, error ratio {changes.error_ratio or 0:.3f}"
        )


def show_recall(shared: Converter, streams: Sequence[Stream]) -> None:
    """Corrected sentences, typed again at once and again after the rest of the stream."""
    at_once, at_the_end = [], []
    for stream in streams:
        profile, corrected = Profile(), []
        for sentence, update in stream:
            if fold(confirm(shared, profile, update)[0]) != fold(sentence.text or ""):
                corrected.append(sentence)
                at_once.append(_is_right(profile.converter(shared), sentence))
        at_the_end += [_is_right(profile.converter(shared), sentence) for sentence in corrected]
    print(
        f"{len(at_once):,} corrected sentences, typed again: {statistics.mean(at_once):.2%} right "
        f"at once, {statistics.mean(at_the_end):.2%} at the end of the stream"
    )


def show_costs(shared: Converter, history: Stream, readings: Sequence[str]) -> None:
    live, heavy = Profile(), Profile()
    stored = [confirm(shared, live, update)[1].dumps() for _, update in history]
    heavy.add_words(made_up_words(history))
    for update in stored:
        heavy.learn(Update.loads(update))
    heavy.converter(shared)
    print(
        f"{len(stored):,} events and {HISTORY:,} words: about {heavy.size / 1e6:.0f} MB in memory, "
        f"{sum(len(update.encode()) for update in stored) // len(stored)} bytes a stored update"
    )
    for n_best in (1, 10):
        without = partial(shared.convert, n_best=n_best)
        ratio = _time_ratio(partial(_convert, heavy, shared, n_best), without, readings)
        print(f"Converting for that user, {n_best} best: {ratio:.2f} times the time without one")
    fresh = partial(_teach, Profile(), shared)
    ratio = _time_ratio(partial(_teach, heavy, shared), fresh, readings)
    print(f"One feedback and one new word for that user: {ratio:.2f} times a new user's time")


def show_crowd(history: Stream) -> None:
    """The service with its database, and many more users than its cache holds."""
    with _deployment(user_cache_bytes=CROWD_CACHE_BYTES) as context:
        for number, (_, update) in enumerate(history, 1):
            _post(context, f"user {number}", update.reading)
            if number % (len(history) // 4) == 0:
                print(
                    f"{number:,} users: {len(context.profiles):,} in a cache of "
                    f"{CROWD_CACHE_BYTES >> 20} MiB, {_private_megabytes()} MiB of private memory"
                )


def show_long_log(history: Stream) -> None:
    with _deployment() as context:
        for _, update in history:
            feedback.add(context, "old", Feedback(reading=update.reading, text=update.text))
        context.conversions.target(None, "old")
        readings = [update.reading for _, update in history[: TIMED_LINES // 5]]
        old, new = (partial(_post, context, user) for user in ("old", "new"))
        ratio = _time_ratio(old, new, readings)
    print(f"Storing a feedback and converting, after {len(history):,}: {ratio:.2f} times the first")


@contextmanager
def _deployment(**given: int) -> Iterator[Context]:
    local = {"database_url": None, "redis_url": None, "blob_url": None}
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings.model_validate({"data_dir": folder, **local, **given})
        with closing(open_context(settings)) as context:
            yield context


def _post(context: Context, user: str, reading: str) -> object:
    text = context.conversions.version(None).converter.texts(reading, 2)[-1]
    feedback.add(context, user, Feedback(reading=reading, text=text))
    return context.conversions.target(None, user).converter.texts(reading)


def _private_megabytes() -> int:
    """Resident memory without the mapped model files, on Linux."""
    _, resident, shared, *_ = map(int, Path("/proc/self/statm").read_text().split())
    return (resident - shared) * mmap.PAGESIZE >> 20


def _is_right(converter: Converter, sentence: Sentence) -> bool:
    return fold(converter.texts(sentence.reading or "")[0]) == fold(sentence.text or "")


def made_up_words(history: Stream) -> list[DictionaryEntry]:
    """Distinct stretches of real readings, so that the search does run into them."""
    stretches = (update.reading[at : at + 6] for at in (1, 9, 17) for _, update in history)
    readings = islice(dict.fromkeys(filter(None, stretches)), HISTORY)
    return [DictionaryEntry(reading, to_katakana(reading)) for reading in readings]


def _convert(profile: Profile, shared: Converter, n_best: int, reading: str) -> object:
    return profile.converter(shared).convert(reading, n_best)


def _teach(profile: Profile, shared: Converter, reading: str) -> object:
    profile.learn(make_update(shared, Choice(reading, shared.texts(reading, 2)[-1])))
    profile.add_words([DictionaryEntry(reading[:8], str(time.perf_counter_ns()))])
    return profile.converter(shared)


def _time_ratio(
    first: Callable[[str], object], second: Callable[[str], object], readings: Sequence[str]
) -> float:
    """The median over rounds that take turns, so that both meet the same load on the machine."""

    def seconds(action: Callable[[str], object]) -> float:
        started = time.process_time()
        for reading in readings:
            action(reading)
        return time.process_time() - started

    return statistics.median(seconds(first) / seconds(second) for _ in range(TIMED_ROUNDS))


def main() -> None:
    options = parser(__doc__)
    data, shared = options.parse_args().data, base_converter()
    if not (paths := sorted(data.glob("users/*.tsv.gz"))):
        options.error(f"{data} has no users/*.tsv.gz. Give the folder that holds users/.")
    users = [read_stream(shared, path, STREAM_LINES) for path in paths]
    law = read_stream(shared, data / "domains/law/test.tsv.gz", STREAM_LINES)
    show_accuracy(shared, "users", users)
    show_accuracy(shared, "law", [law])
    show_recall(shared, [*users, law])
    history = read_stream(shared, data / "domains/law/train.tsv.gz", HISTORY)
    show_costs(shared, history, [update.reading for _, update in law[:TIMED_LINES]])
    show_crowd(history)
    show_long_log(history)


if __name__ == "__main__":
    main()

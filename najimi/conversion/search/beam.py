"""The search's policy: how much of the lattice it keeps."""

from typing import NamedTuple

NO_THRESHOLD = 1_000  # In score: further behind than any hypothesis ever is.


class Beam(NamedTuple):
    """Thresholds are in units of score.

    width                the most hypotheses kept at one position
    threshold            how far one may be behind the best at its position
    heuristic_threshold  the same with the heuristic added, against the best at any position nearby
    """

    width: int
    threshold: float
    heuristic_threshold: float = NO_THRESHOLD

    @classmethod
    def for_best(cls, length: int) -> "Beam":
        """A short reading gets a wider beam: it is cheap, and has little context to go by."""
        return _widened(FOR_BEST, FOR_BEST_OF_ONE_KANA, length)

    @classmethod
    def for_pool(cls, length: int, names: bool = False) -> "Beam":
        """Wide enough to hold the rivals that the context model may prefer.

        A surname earns its place only at the さん after it, so a base that knows `names` has more.
        """
        return _widened(FOR_POOL, WITH_NAMES if names else FOR_POOL_OF_ONE_KANA, length)

    @classmethod
    def for_lists(cls, length: int) -> "Beam":
        """Wide enough to hold the 100 best, which lie further apart in a short reading."""
        return _widened(FOR_LISTS, FOR_LISTS_OF_ONE_KANA, length)


# A long reading's beam, and the allowance that is divided by a reading's length.
FOR_BEST, FOR_BEST_OF_ONE_KANA = Beam(6, 4.5, 9), Beam(100, 60, 80)
FOR_POOL, FOR_POOL_OF_ONE_KANA = Beam(12, 6, 11), Beam(200, 120, 150)
WITH_NAMES = FOR_POOL_OF_ONE_KANA._replace(width=350)
FOR_LISTS, FOR_LISTS_OF_ONE_KANA = Beam(16, 9.5, 12.5), Beam(200, 140, 180)


def _widened(usual: Beam, allowance: Beam, length: int) -> Beam:
    length = max(length, 1)
    return Beam(
        max(usual.width, allowance.width // length),
        usual.threshold + allowance.threshold / length,
        usual.heuristic_threshold + allowance.heuristic_threshold / length,
    )

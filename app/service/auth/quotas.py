"""Requests a minute for each key, over all processes.

A process draws a hundredth of the limit from the shared counter at a time, and spends it without
asking. So the limit is never exceeded, and at most a hundredth a process is left unused.
"""

import math
import time
from dataclasses import dataclass

from app.service.auth.keys import Key
from app.service.errors import TooManyError
from app.settings import Settings
from app.store.counters import Counters

WINDOW_SECONDS = 60
DRAWS_A_WINDOW = 100


@dataclass(slots=True)
class _Share:
    requests: int
    until: float
    is_last: bool


class Quotas:
    def __init__(self, settings: Settings) -> None:
        self._counters, self._default = Counters(settings), settings.max_requests_per_minute
        self._shares: dict[str, _Share] = {}

    def spend(self, key: Key) -> bool:
        """Count one request. False means: `draw` first, then ask again."""
        share, now = self._shares.get(key.id), time.monotonic()
        if share is None or now >= share.until:
            return False
        if share.requests:
            share.requests -= 1
            return True
        if share.is_last:
            wait = math.ceil(share.until - now)
            setting = (
                "its own limit" if key.requests_per_minute else "NAJIMI_MAX_REQUESTS_PER_MINUTE"
            )
            raise TooManyError(
                f"The key has used its {self._limit(key):,} requests a minute ({setting}). "
                f"Wait {wait} s, or send texts in batches.",
                wait,
                "quota_used",
                seconds=wait,
            )
        return False

    def draw(self, key: Key) -> None:
        """This waits for Redis or the disk. Make one draw at a time for a key."""
        limit = self._limit(key)
        asked = max(1, limit // DRAWS_A_WINDOW)
        total, seconds_left = self._counters.add(key.id, asked, WINDOW_SECONDS)
        granted = min(asked, max(0, limit - (total - asked)))
        self._shares[key.id] = _Share(granted, time.monotonic() + seconds_left, total >= limit)

    def are_shared(self) -> bool:
        """False while each machine or process has to count alone."""
        return self._counters.are_shared()

    def _limit(self, key: Key) -> int:
        return key.requests_per_minute or self._default

"""Times of day for いま, and for times typed in digits."""

import re
from datetime import date, datetime

from najimi.conversion.rewriters.dates import JAPAN
from najimi.text.kana import to_narrow

_NOW = frozenset({"いま", "げんざい", "じこく", "げんざいじこく"})
_NOW_WITH_DATE = frozenset({"にちじ", "げんざいにちじ"})
_TYPED = re.compile(r"([01]?[0-9]|2[0-4]):?([0-5][0-9])")


def times(reading: str, now: date | None = None) -> list[str]:
    """
    >>> times("1430")
    ['14:30', '14時30分', '午後2時30分', '14時半', '午後2時半']
    """
    if reading not in _NOW and reading not in _NOW_WITH_DATE:
        typed = reading[:1].isdecimal() and _TYPED.fullmatch(to_narrow(reading))
        return _spell(int(typed[1]), int(typed[2])) if typed else []
    if not isinstance(now, datetime):
        clock = datetime.now(JAPAN)
        now = datetime.combine(now or clock, clock.time())
    spellings = _spell(now.hour, now.minute)
    if reading in _NOW:
        return spellings
    return [f"{now:%Y/%m/%d %H:%M}", f"{now.year}年{now.month}月{now.day}日 {spellings[1]}"]


def _spell(hour: int, minute: int) -> list[str]:
    hours = f"{hour}時", f"{'午後' if 12 <= hour < 24 else '午前'}{hour % 12}時"
    minutes = [f"{minute}分" if minute else "", *(["半"] if minute == 30 else [])]
    return [f"{hour}:{minute:02}", *(start + end for end in minutes for start in hours)]

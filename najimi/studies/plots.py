"""Small line and scatter plots, as inline SVG."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from html import escape
from typing import NamedTuple

WIDTH, HEIGHT = 340, 250
LEFT, RIGHT, TOP, BOTTOM = 46, 326, 26, 208
TICKS = 5
# Okabe and Ito's, which those who are colour-blind can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000", "#999999")


class Point(NamedTuple):
    """`label` shows when the pointer is on it."""

    x: float
    y: float
    label: str
    interval: tuple[float, float] | None = None


class Axis(NamedTuple):
    title: str
    from_zero: bool = True
    is_log: bool = False


class _Scale(NamedTuple):
    ticks: Sequence[float]
    place: Callable[[float], float]


def plot(
    title: str, x: Axis, y: Axis, series: Mapping[str, Sequence[Point]], joined: bool = True
) -> str:
    """Each series has the colour of its place, as in `legend`."""
    points = [point for each in series.values() for point in each]
    across = _scale(x, [point.x for point in points], LEFT, RIGHT)
    up = _scale(y, [v for point in points for v in point.interval or [point.y]], BOTTOM, TOP)
    marks = (
        f'<g fill="{colour}" stroke="{colour}">{"".join(_marks(own, across, up, joined))}</g>'
        for colour, own in zip(COLOURS, series.values(), strict=False)
    )
    return (
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{escape(title)}">'
        f'<text x="{LEFT}" y="14" class="title">{escape(title)}</text>'
        f"{''.join(_grid(x, y, across, up))}{''.join(marks)}</svg>"
    )


def legend(names: Sequence[str]) -> str:
    pairs = zip(COLOURS, names, strict=False)
    items = (f'<span><b style="color: {c}">●</b> {escape(name)}</span>' for c, name in pairs)
    return f'<p class="legend">{"".join(items)}</p>'


def _scale(axis: Axis, values: Sequence[float], start: float, end: float) -> _Scale:
    if axis.is_log:
        ticks = sorted(set(values)) or [1]
        low, high = math.log(ticks[0]) - 0.2, math.log(ticks[-1]) + 0.2
        return _Scale(ticks, lambda v: start + (end - start) * (math.log(v) - low) / (high - low))
    values = [*values, 0] if axis.from_zero or not values else values
    rough = (max(values) - min(values) or 1) / TICKS
    unit = 10 ** math.floor(math.log10(rough))
    step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= rough)
    first = math.floor(min(values) / step)
    last = max(math.ceil(max(values) / step), first + 1)
    ticks = [round(at * step, 10) for at in range(first, last + 1)]
    return _Scale(ticks, lambda v: start + (end - start) * (v / step - first) / (last - first))


def _grid(x: Axis, y: Axis, across: _Scale, up: _Scale) -> Iterator[str]:
    for tick in across.ticks:
        at = f"{across.place(tick):.1f}"
        yield f'<path class="grid" d="M{at} {TOP}V{BOTTOM}"/>'
        yield f'<text x="{at}" y="{BOTTOM + 15}" text-anchor="middle">{tick:,g}</text>'
    for tick in up.ticks:
        at = f"{up.place(tick):.1f}"
        yield f'<path class="grid" d="M{LEFT} {at}H{RIGHT}"/>'
        yield f'<text x="{LEFT - 6}" y="{at}" dy="4" text-anchor="end">{tick:,g}</text>'
    yield f'<text x="{RIGHT}" y="{HEIGHT - 8}" text-anchor="end">{escape(x.title)}</text>'
    yield f'<text transform="translate(12 {BOTTOM}) rotate(-90)">{escape(y.title)}</text>'


def _marks(points: Sequence[Point], across: _Scale, up: _Scale, joined: bool) -> Iterator[str]:
    places = [(f"{across.place(p.x):.1f}", f"{up.place(p.y):.1f}") for p in points]
    if joined:
        yield f'<polyline fill="none" points="{" ".join(map(",".join, places))}"/>'
    for point, (x, y) in zip(points, places, strict=True):
        if point.interval:
            low, high = map(up.place, point.interval)
            yield f'<path opacity="0.35" d="M{x} {low:.1f}V{high:.1f}"/>'
        yield f'<circle cx="{x}" cy="{y}" r="2.5"><title>{escape(point.label)}</title></circle>'

// Error reduction against error ratio, as Gao, Suzuki and Yuan plot it: up and left is better.
// Each line is one method's settings on held-out text, and the diamond is the test result.

import { number, percent, t } from "../language.js";
import { h, svg } from "../ui/dom.js";
import { disclosure, table } from "../ui/parts.js";

const MARGIN = { left: 46, right: 16, top: 26, bottom: 42 };
const HEIGHT = 280;
const [WIDE, NARROW] = [540, 330];
const COLOURS = 8; // One for each method that `auto` can try in a job.
const TICKS = 5;
const HEADROOM = 1.05;
// Settings far worse than these would squeeze the others into a corner. The table has them all.
const [MAX_RATIO, MIN_REDUCTION] = [2, -0.25];

export const colour = (index) => `colour-${index % COLOURS}`;

const isPlottable = (point) => point.rer !== null && point.error_ratio !== null;

export function plot(report) {
  const isNear = (point) =>
    point.chosen || (point.error_ratio <= MAX_RATIO && point.rer >= MIN_REDUCTION);
  const points = report.curve.filter(isPlottable).filter(isNear);
  const tested = isPlottable(report) && report.changed > 0 ? [report] : [];
  if (!points.length && !tested.length) return null;

  const width = matchMedia("(max-width: 40rem)").matches ? NARROW : WIDE;
  const shown = [...points, ...tested];
  const interval = tested.flatMap(({ rer_interval: ends }) => ends ?? []);
  const x = axis(
    [0, 0.1, ...shown.map((p) => p.error_ratio * HEADROOM)],
    MARGIN.left,
    width - MARGIN.right,
  );
  const y = axis(
    [0, 0.05, ...shown.map((p) => p.rer), ...interval],
    HEIGHT - MARGIN.bottom,
    MARGIN.top,
  );
  const methods = [...new Set(points.map(({ method }) => method))];
  const curves = methods.map((method, index) =>
    svg(
      `g.series.${colour(index)}`,
      curve(
        points.filter((p) => p.method === method),
        x,
        y,
      ),
    ),
  );
  const attributes = {
    viewBox: `0 0 ${width} ${HEIGHT}`,
    role: "img",
    "aria-label": t("Gain against side effects"),
  };
  return [
    svg(
      "svg.plot",
      attributes,
      grid(x, y, width),
      curves,
      tested.map((result) => diamond(result, x, y)),
    ),
    legend(
      methods,
      tested.length > 0,
      points.some(({ chosen }) => chosen),
    ),
    report.curve.length > 0 &&
      disclosure(t("Every setting tried, on held-out text"), settings(report.curve)),
  ];
}

/** A scale from values to positions, with round `ticks` that cover them. */
export function axis(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = (most - least) / TICKS;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const [first, last] = [Math.floor(least / step), Math.ceil(most / step)];
  const scale = (value) => from + ((value / step - first) / (last - first)) * (to - from);
  scale.ticks = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
  scale.digits = Math.max(0, -Math.floor(Math.log10(step)));
  return scale;
}

function grid(x, y, width) {
  const [right, bottom] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
  const columns = x.ticks.map((tick) => [
    svg("line", { x1: x(tick), x2: x(tick), y1: MARGIN.top, y2: bottom }),
    svg("text", { x: x(tick), y: bottom + 17, "text-anchor": "middle" }, number(tick, x.digits)),
  ]);
  const names = [
    svg("text", { x: 0, y: 12 }, `↑ ${t("Error reduction")}`),
    svg("text", { x: right, y: HEIGHT - 4, "text-anchor": "end" }, `${t("Error ratio")} →`),
  ];
  return svg("g.grid", columns, percentLines(y, MARGIN.left, right), names);
}

export function percentLines(y, left, right) {
  return y.ticks.map((tick) => [
    svg(tick === 0 ? "line.zero" : "line", { x1: left, x2: right, y1: y(tick), y2: y(tick) }),
    svg("text", { x: left - 8, y: y(tick) + 4, "text-anchor": "end" }, percent(tick, 0)),
  ]);
}

function curve(points, x, y) {
  const at = (point) => ({ cx: x(point.error_ratio), cy: y(point.rer) });
  const path = points
    .toSorted((a, b) => a.value - b.value)
    .map((point) => Object.values(at(point)));
  const dots = points.map((point) => [
    point.chosen && svg("circle.chosen", { ...at(point), r: 8 }),
    svg(
      "circle",
      { ...at(point), r: 3.5 },
      svg("title", `${point.method ?? ""} ${setting(point)}`),
    ),
  ]);
  return [svg("polyline", { points: path.join(" ") }), dots];
}

function diamond({ rer, error_ratio: ratio, rer_interval: interval }, x, y) {
  const [low, high] = (interval ?? [rer, rer]).map(y);
  return svg(
    "g.tested",
    svg("path.whisker", { d: `M${x(ratio) - 4} ${low}h8m-4 0V${high}m-4 0h8` }),
    svg("path", { d: `M${x(ratio)} ${y(rer) - 7}l7 7-7 7-7-7z` }),
  );
}

export const legendItem = (selector, sign, label) =>
  h("li", h(selector, { "aria-hidden": "true" }, sign), label);

function legend(methods, hasTest, hasChoice) {
  return h(
    "ul.legend",
    hasTest && legendItem("span", "◆", t("On the test sentences, with its 95% interval")),
    hasChoice && legendItem("span", "◎", t("The chosen setting")),
    methods.map((method, index) => legendItem(`span.${colour(index)}`, "●", method ?? t("Tried"))),
  );
}

const setting = ({ parameter, value }) => `${parameter} = ${Number(value.toPrecision(3))}`;

function settings(points) {
  const rows = points.map((point) => [
    `${point.method ?? ""}${point.chosen ? " ◎" : ""}`,
    setting(point),
    percent(point.rer),
    number(point.error_ratio, 2),
  ]);
  const headings = [t("Method"), t("Setting"), t("Error reduction"), t("Error ratio")];
  return h("div.scroll", { tabindex: 0 }, table(headings, rows));
}

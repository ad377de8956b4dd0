// The share of first candidates confirmed unchanged, by day: a line for each version.

import { moment, percent, t } from "../language.js";
import { h, svg } from "../ui/dom.js";
import { versionNameById } from "../ui/names.js";
import { axis, colour, legendItem, percentLines } from "./plot.js";

const MARGIN = { left: 46, right: 24, top: 22, bottom: 26 };
const HEIGHT = 240;
const [WIDE, NARROW] = [900, 330];
const DAY_MS = 86_400_000;

/** `moves` are the events of aliases' histories, and each is marked. */
export function qualityPlot(days, moves, versions) {
  const width = matchMedia("(max-width: 40rem)").matches ? NARROW : WIDE;
  const [right, bottom] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
  const noon = ({ day }) => new Date(`${day}T12:00`).getTime();
  const share = ({ accepted, confirmed }) => accepted / confirmed;
  const [first, last] = [
    noon(days[0]) - DAY_MS / 2,
    Math.max(noon(days.at(-1)) + DAY_MS / 2, Date.now()),
  ];
  const x = (time) => MARGIN.left + ((time - first) / (last - first)) * (right - MARGIN.left);
  const y = axis([0.9, 1, ...days.map(share)], bottom, MARGIN.top);
  const named = (id) => versionNameById(versions, id);

  const ends = [...new Map([days[0], days.at(-1)].map((each) => [each.day, each])).values()];
  const dates = ends.map((each) =>
    svg("text", { x: x(noon(each)), y: bottom + 18, "text-anchor": "middle" }, each.day),
  );
  const marks = moves
    .filter(({ created_at: at }) => Date.parse(at) >= first)
    .map(({ created_at: at, alias, model }) =>
      svg(
        "path.promotion",
        { d: `M${x(Math.min(Date.parse(at), last))} ${bottom}V${MARGIN.top - 6}l-4-7h8l-4 7` },
        svg("title", `${moment(at)} ${alias} → ${named(model)}`),
      ),
    );
  const models = [...Map.groupBy(days, ({ model }) => model)];
  const lines = models.map(([model, own], index) => {
    const points = own.map((each) => [x(noon(each)), y(share(each))]);
    const dots = points.map(([cx, cy], at) =>
      svg(
        "circle",
        { cx, cy, r: 3.5 },
        svg("title", `${own[at].day} ${named(model)} ${percent(share(own[at]))}`),
      ),
    );
    return svg(`g.series.${colour(index)}`, svg("polyline", { points: points.join(" ") }), dots);
  });
  const label = t("First candidates confirmed unchanged");
  return [
    svg(
      "svg.plot",
      { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": label },
      svg("g.grid", percentLines(y, MARGIN.left, right), dates),
      marks,
      lines,
    ),
    h(
      "ul.legend",
      models.map(([model], index) => legendItem(`span.${colour(index)}`, "●", named(model))),
      marks.length > 0 && legendItem("span", "▼", t("A promotion or a rollback")),
    ),
  ];
}

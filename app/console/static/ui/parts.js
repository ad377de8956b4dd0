// The pieces that pages are laid out with.

import { fromServer, number, t } from "../language.js";
import { fill, h } from "./dom.js";
import { actionButton } from "./forms.js";
import { empty, later } from "./notices.js";

/** `back` is the [address, label] of the list that this page is an item of. */
export function heading({ title, lead, back, actions }) {
  const above = back && h("a.back", { href: back[0] }, back[1]);
  const text = h("div", above, h("h1", title), lead && h("p.lead", lead));
  return h("div.heading", text, actions && h("div.actions", actions));
}

export const card = (title, ...content) =>
  h("section.card.stack", title && h("h2", title), content);

export const badge = (text, tone = "plain") => h(`span.badge.${tone}`, text);

export const japanese = (text) => h("span", { lang: "ja" }, text);

/** The keyboard must be able to reach what scrolls. */
export const scrolling = (label, content) =>
  h("div.scroll", { tabindex: 0, role: "group", "aria-label": label }, content);

/** Each is [label, items]. Null if none has any. */
export function facts(...entries) {
  const rows = entries
    .filter(([, items]) => items.length)
    .map(([label, items]) => [h("dt", label), h("dd.actions", items)]);
  return rows.length ? h("dl.facts", rows) : null;
}

export const disclosure = (title, ...content) =>
  h("details", h("summary", title), h("div.stack", content));

/** Each figure is [label, value, note]. */
export function figures(...entries) {
  const drawn = entries.map(([label, value, note]) =>
    h("div", h("dt", label), h("dd.value", value), note ? h("dd.muted", note) : null),
  );
  return h("dl.figures", drawn);
}

/** At phone width each row becomes a block, and its cells take their headings along. */
export function table(headings, rows) {
  const head = h(
    "tr",
    headings.map((text) => (text ? h("th", { scope: "col" }, text) : h("td"))),
  );
  return h(
    "table",
    h("thead", head),
    h(
      "tbody",
      rows.map((cells) => tableRow(headings, cells)),
    ),
  );
}

export function pagedTable({ headings, cells, ...list }) {
  return paged({
    ...list,
    frame: () => table(headings, []),
    item: (x) => tableRow(headings, cells(x)),
  });
}

/** A list that grows a page at a time. `load(cursor)` gives a page, and `frame()` its holder. */
export function paged({ load, frame, item, none }) {
  const first = async () => {
    const [holder, footer] = [frame(), h("div.more")];
    const body = holder.querySelector("tbody") ?? holder;
    const add = ({ items, next }) => {
      const more = async () => add(await load(next));
      body.append(...items.map(item));
      fill(footer, next !== null && actionButton("button", t("Show more"), more));
    };
    add(await load());
    return body.children.length ? [holder, footer] : empty(none);
  };
  return later(first());
}

/** The lines of an upload that gave nothing. */
export function skippedLines({ skipped, skipped_count: count }) {
  const rows = skipped.map((line) => [number(line.line), fromServer(line.reason)]);
  return [
    scrolling(t("Skipped lines"), table([t("Line"), t("Reason")], rows)),
    count > skipped.length &&
      h("small", t("Only the first {count} are listed.", { count: skipped.length })),
  ];
}

/** `text` with its [start, end) spans marked. Offsets count code points, as the API's do. */
export function marked(text, spans) {
  const characters = [...text];
  const slice = (start, end) => characters.slice(start, end).join("");
  const parts = spans.map(([start, end], index) => [
    slice(spans[index - 1]?.[1] ?? 0, start),
    h("mark", slice(start, end)),
  ]);
  return h("span", { lang: "ja" }, parts, slice(spans.at(-1)?.[1] ?? 0));
}

export function tableRow(headings, cells) {
  return h(
    "tr",
    cells.map((cell, index) => h("td", { "data-label": headings[index] }, cell)),
  );
}

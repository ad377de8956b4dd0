// The sentences that two versions convert differently, with the differences marked.

import { download, get } from "../api.js";
import { number, t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { actionButton } from "../ui/forms.js";
import { marked, paged } from "../ui/parts.js";

const SENTENCES_A_PAGE = 5;

export const exampleList = (examples) => h("ul.rows", examples.map(exampleRow));

export function changedSentences(report, { route, query }) {
  const kinds = [
    ["broken", t("Broken"), report.broken_sentences],
    ["fixed", t("Fixed"), report.fixed_sentences],
    ["worsened", t("Worsened")],
    ["improved", t("Improved")],
    ["", t("All"), report.changed],
  ].filter(([kind]) => !kind || report.old.cer !== null);
  const list = h("div");
  const show = (kind) => {
    const load = (cursor) => get(route, { ...query, kind, cursor, limit: SENTENCES_A_PAGE });
    const none = t("There are no such sentences.");
    fill(list, paged({ load, frame: () => exampleList([]), item: exampleRow, none }));
  };
  const [first] = kinds.find(([, , count]) => count > 0);
  const choices = kinds.map(([kind, label, count]) => {
    const attributes = {
      type: "radio",
      name: "kind",
      checked: kind === first,
      onchange: () => show(kind),
    };
    return h(
      "label",
      h("input.unseen", attributes),
      label,
      count !== undefined && h("small", number(count)),
    );
  });
  show(first);
  const csv = actionButton("button", t("Download for Excel"), () =>
    download(`${route}.csv`, query),
  );
  const switcher = h(
    "div.switcher",
    { role: "radiogroup", "aria-label": t("What changed") },
    choices,
  );
  return [h("div.spread", switcher, csv), list];
}

function exampleRow(example) {
  const { kind, reference, reading } = example;
  const line = (label, content, role) => [h("dt", label), h(`dd.${role}`, { lang: "ja" }, content)];
  const isNeither = reference !== null && kind !== "fixed" && reference !== example.old;
  const lines = [
    line(t("Old"), marked(example.old, example.old_spans), "old"),
    line(t("New"), marked(example.new, example.new_spans), "new"),
    isNeither ? line(t("Right"), reference, "muted") : null,
    reference === null ? line(t("Reading"), reading, "muted") : null,
  ];
  return h("li", h(`dl.example.${kind}`, lines));
}

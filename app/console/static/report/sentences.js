// The sentences that two versions convert differently, with the differences marked.

import { download, get } from "../api.js";
import { fixButtons } from "../fix/why.js";
import { number, t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { actionButton } from "../ui/forms.js";
import { marked, paged } from "../ui/parts.js";

const SENTENCES_A_PAGE = 5;

/** With the `model` that wrote their new texts, wrong ones can be explained and corrected. */
export function exampleList(examples, model) {
  const rows = examples.map((example) => exampleRow(example, model));
  return h("ul.rows", rows);
}

export function changedSentences(report, { route, query }) {
  const kinds = [
    ["broken", t("Broken"), report.broken_sentences],
    ["fixed", t("Fixed"), report.fixed_sentences],
    ["worsened", t("Worsened"), report.kinds.worsened ?? 0],
    ["improved", t("Improved"), report.kinds.improved ?? 0],
    ["", t("All"), report.changed],
  ].filter(([kind]) => !kind || report.old.cer !== null);
  const list = h("div");
  const show = (kind) => {
    const load = (cursor) => get(route, { ...query, kind, cursor, limit: SENTENCES_A_PAGE });
    const none = t("There are no such sentences.");
    const item = (example) => exampleRow(example, report.new.model);
    fill(list, paged({ load, frame: () => exampleList([]), item, none }));
  };
  const [first] = kinds.find(([, , count]) => count > 0);
  const choices = kinds.map(([kind, label, count]) => {
    const attributes = {
      type: "radio",
      name: "kind",
      checked: kind === first,
      onchange: () => show(kind),
    };
    return h("label", h("input.unseen", attributes), label, h("small", number(count)));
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

function exampleRow(example, model) {
  const { kind, reference, reading } = example;
  const line = (label, content, role) => [h("dt", label), h(`dd.${role}`, { lang: "ja" }, content)];
  const isNeither = reference !== null && kind !== "fixed" && reference !== example.old;
  const lines = [
    line(t("Old"), marked(example.old, example.old_spans), "old"),
    line(t("New"), marked(example.new, example.new_spans), "new"),
    isNeither ? line(t("Right"), reference, "muted") : null,
    reference === null ? line(t("Reading"), reading, "muted") : null,
  ];
  const mayBeWrong = model && kind !== "fixed" && reference !== example.new;
  const fixes = mayBeWrong ? fixButtons({ reading, expected: reference ?? "", model }) : null;
  return h("li", h(`dl.example.${kind}`, lines), fixes);
}

// The fields of a style, and its pairs of spellings.

import { fromServer, t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { field, select } from "../ui/forms.js";

/** By field: its label, and an example of each value. */
export const settings = () => ({
  numerals: [t("Numerals"), { digits: t("Digits (3人)"), kanji: t("Kanji (三人)") }],
  digits: [t("Width of digits"), { half: t("Half (123)"), full: t("Full (１２３)") }],
  latin: [t("Width of letters"), { half: t("Half (ABC)"), full: t("Full (ＡＢＣ)") }],
  punctuation: [t("Punctuation"), { "、。": "、。", "，．": "，．", "，。": "，。" }],
  long_vowel: [t("Long vowels"), { keep: t("Keep (サーバー)"), drop: t("Drop (サーバ)") }],
});

export function rulesEditor(draft) {
  const [choices, pairs] = [h("div.fields"), h("div.stack.tight.pairs")];
  const notes = new Map(); // By spelling: where its fault is shown.

  function choice([name, [label, values]]) {
    const onchange = ({ target }) => {
      draft.fields()[name] = target.value || undefined;
      draft.edited();
    };
    const options = [["", t("No rule")], ...Object.entries(values)];
    return field(label, select({ onchange }, options, draft.fields()[name] ?? ""));
  }

  function pair(spelling) {
    const input = (side, label) => {
      const oninput = ({ target }) => {
        spelling[side] = target.value.trim();
        draft.edited();
      };
      const named = { "aria-label": label, placeholder: label };
      return h("input", { ...named, lang: "ja", maxlength: 60, value: spelling[side], oninput });
    };
    const onclick = () => {
      const { spellings } = draft.fields();
      spellings.splice(spellings.indexOf(spelling), 1);
      row.remove();
      draft.edited();
    };
    notes.set(spelling, h("small.fault", { role: "status" }));
    const row = h(
      "div.pair",
      input("avoid", t("Avoid")),
      h("span", { "aria-hidden": "true" }, "→"),
      input("write", t("Write")),
      h("button.quiet", { type: "button", onclick }, t("Remove")),
      notes.get(spelling),
    );
    return row;
  }

  function addPair() {
    const spelling = { avoid: "", write: "" };
    draft.fields().spellings.push(spelling);
    pairs.appendChild(pair(spelling)).querySelector("input").focus();
  }

  function draw() {
    notes.clear();
    fill(choices, Object.entries(settings()).map(choice));
    fill(pairs, draft.fields().spellings.map(pair));
  }

  draft.events.addEventListener("redraw", draw);
  draft.events.addEventListener("faults", ({ detail: faults }) => {
    for (const [spelling, note] of notes) fill(note, fromServer(faults.get(spelling) ?? ""));
  });
  draw();
  return [
    choices,
    h("h3", t("Spellings")),
    h(
      "p.muted",
      t("A rule works on words, in every inflection: 行う → 行なう reaches 行いました too."),
    ),
    pairs,
    h("div.actions", h("button", { type: "button", onclick: addPair }, t("Add a spelling"))),
  ];
}

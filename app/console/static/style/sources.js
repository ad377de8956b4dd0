// Rules for the editor, from a file that the team has or from one of its corpora.

import { get, path, upload } from "../api.js";
import { fromServer, number, t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { actionButton, dropZone, field, form, select } from "../ui/forms.js";
import { corpusChoices } from "../ui/names.js";
import { empty } from "../ui/notices.js";
import { scrolling, table } from "../ui/parts.js";
import { merged } from "./draft.js";
import { settings } from "./editor.js";

export function fromFile(draft) {
  const send = async ([file], onProgress) => {
    const { style, unapplied } = await upload("styles/import", file, {}, onProgress);
    const set = Object.entries(style).filter(([, value]) => value !== null);
    draft.add(Object.fromEntries(set));
    const rows = unapplied.map(({ line, rule, reason }) => [
      number(line),
      rule,
      fromServer(reason),
    ]);
    return h(
      "div.stack.tight",
      t("Added {count rule}.", { count: set.length - 1 + style.spellings.length }),
      rows.length > 0 && [
        h("p.notice", t("{count rule} of the file cannot be applied.", { count: rows.length })),
        scrolling(t("From a file"), table([t("Line"), t("Rule"), t("Reason")], rows)),
      ],
    );
  };
  const hint = t("A table with the columns 誤 and 正, in CSV or Excel, or prh's YAML.");
  return dropZone(t("Drop your rules here, or choose a file"), hint, send);
}

export function fromCorpus(draft, model, corpora) {
  const [choices, found] = [corpusChoices(corpora), h("div.stack")];
  if (!choices.length) {
    const link = h("a.button", { href: "#/corpora" }, t("Upload a corpus"));
    return empty(t("Najimi can propose the rules that a corpus follows."), link);
  }
  const propose = async ({ corpus }) => {
    const { items } = await get(path`corpora/${corpus}/style`, { model });
    fill(found, items.length ? proposals(items, draft) : h("p", t("It follows no rule clearly.")));
  };
  const action = h("div.actions", h("button", t("Propose rules")));
  return [form(propose, field(t("Corpus"), select({ name: "corpus" }, choices)), action), found];
}

function proposals(items, draft) {
  const boxes = items.map(() => h("input", { type: "checkbox" }));
  const rows = items.map(({ style, counts }, index) => {
    const [[name, value]] = Object.entries(style);
    const [label, names = {}] = settings()[name] ?? [];
    const rule = label ? `${label}: ${names[value]}` : `${value[0].avoid} → ${value[0].write}`;
    const seen = Object.entries(counts).map(
      ([way, n]) => `${label ? names[way] : way} ${number(n)}`,
    );
    return [h("label.check", boxes[index], rule), seen.join(", ")];
  });
  const accept = () => {
    const chosen = items.filter((_, index) => boxes[index].checked);
    draft.add(chosen.map(({ style }) => style).reduce(merged, {}));
  };
  const chooseAll = () => boxes.forEach((box) => (box.checked = true));
  return [
    scrolling(t("From your text"), table([t("Rule"), t("In the corpus")], rows)),
    h(
      "div.actions",
      actionButton("button", t("Add the chosen rules"), accept),
      h("button.quiet", { type: "button", onclick: chooseAll }, t("Choose all")),
    ),
  ];
}

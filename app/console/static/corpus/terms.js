// The terms that a corpus would teach. Correcting their readings makes a revision of it.

import { get, path, post } from "../api.js";
import { number, t } from "../language.js";
import { recall, remember } from "../shell/preferences.js";
import { go } from "../shell/router.js";
import { h } from "../ui/dom.js";
import { form } from "../ui/forms.js";
import { later } from "../ui/notices.js";
import { badge, card, japanese, pagedTable } from "../ui/parts.js";

const [MAX_TERMS, TERMS_A_PAGE] = [1000, 15];

/** Gives the card, and `saved()`: the id of the corpus that has every edit made so far. */
export function termsEditor(id, signal) {
  // They last as long as the tab, so that a reload loses none.
  const slot = `readings ${id}`;
  const edits = new Map(JSON.parse(recall(slot, "sessionStorage") || "[]"));
  const keep = () => remember(slot, JSON.stringify([...edits]), "sessionStorage");

  async function saved() {
    if (!edits.size) return id;
    const readings = [...edits].map(([surface, reading]) => ({ surface, reading }));
    const revision = await post(path`corpora/${id}/revisions`, { readings });
    edits.clear();
    keep();
    return revision.id;
  }

  function cells({ surface, reading, count, example, base, doubt }) {
    const oninput = ({ target }) => {
      if ([reading, ""].includes(target.value.trim())) edits.delete(surface);
      else edits.set(surface, target.value.trim());
      keep();
    };
    const label = t("Reading of {surface}", { surface });
    const value = edits.get(surface) ?? reading;
    return [
      h(
        "div.actions",
        h("strong", { lang: "ja" }, surface),
        doubt && badge(doubts()[doubt], "warn"),
      ),
      h("input.reading", { lang: "ja", "aria-label": label, maxlength: 200, value, oninput }),
      number(count),
      h("small", { lang: "ja" }, around(example, surface)),
      japanese(base),
    ];
  }

  function draw({ items }) {
    if (!items.length) return h("p.muted", t("The base knows all its terms."));
    const load = (start = 0) => {
      const end = start + TERMS_A_PAGE;
      return { items: items.slice(start, end), next: end < items.length ? end : null };
    };
    const headings = [t("Term"), t("Reading"), t("Times"), t("Example"), t("The base writes")];
    return form(
      async () => edits.size && go(path`#/corpora/${await saved()}`),
      h(
        "p.muted",
        t(
          "Training learns each term with this reading. Correct any that is wrong: the change reaches every sentence, in a revision of this corpus.",
        ),
      ),
      pagedTable({ load, headings, cells }),
      h("div.actions", h("button", t("Save the readings"))),
    );
  }

  const terms = get(path`corpora/${id}/terms`, { limit: MAX_TERMS }, signal);
  return { element: card(t("New terms"), later(terms.then(draw))), saved };
}

const doubts = () => ({
  unread: t("No reading"),
  guessed: t("Guessed"),
  ambiguous: t("Has other readings"),
});

function around(example, surface) {
  const [characters, reach] = [[...example], 14];
  const at = [...example.slice(0, Math.max(0, example.indexOf(surface)))].length;
  const [start, end] = [Math.max(0, at - reach), at + surface.length + reach];
  return `${start ? "…" : ""}${characters.slice(start, end).join("")}${end < characters.length ? "…" : ""}`;
}

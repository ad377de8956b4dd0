// A version's own terms, as a user dictionary for the input method that someone already has.

import { download, path } from "../api.js";
import { FORMATS } from "../dictionary/files.js";
import { t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { actionButton } from "../ui/forms.js";
import { card } from "../ui/parts.js";

export function termsCard({ id }) {
  const outcome = h("p.muted", { role: "status" });
  const save = async (format) => {
    const { headers } = await download(path`models/${id}/dictionary`, { format, partial: true });
    const [count, left] = ["Terms", "Rejected"].map((name) => +headers.get(`Najimi-${name}`));
    const saved = count
      ? t("Saved {count term}. Import the file with your input method's dictionary tool.", {
          count,
        })
      : t("This version has no such terms, so the file is empty.");
    fill(outcome, saved, left > 0 && [" ", t("This format cannot hold {left} more.", { left })]);
  };
  const about = t(
    "The words of its corpus that the base converts wrongly, as a user dictionary. Any that would displace an everyday word are left out.",
  );
  const buttons = FORMATS.map(([format, name]) => actionButton("button", name, () => save(format)));
  return card(
    t("Its terms, for your own input method"),
    h("p", about),
    h("div.actions", buttons),
    outcome,
  );
}

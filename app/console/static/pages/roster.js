// The roster: names that no version may volunteer. They are counted here, and never shown.

import { get, remove, upload } from "../api.js";
import { moment, t } from "../language.js";
import { may } from "../shell/rights.js";
import { confirmed, confirmedButton } from "../ui/dialogs.js";
import { fill, h } from "../ui/dom.js";
import { dropZone } from "../ui/forms.js";
import { later } from "../ui/notices.js";
import { card, skippedLines } from "../ui/parts.js";

export function rosterCard() {
  const state = h("div.spread");
  let held = 0;
  const show = ({ names, updated_at: date }) => {
    held = names;
    if (!names) return h("p.muted", t("There is no roster."));
    const erase = confirmedButton({
      label: t("Delete the roster"),
      title: t("Delete the roster?"),
      warning: t("Versions that were trained before it was uploaded may then offer its names."),
      action: () => remove("roster"),
      done: () => fill(state, show({})),
    });
    return [
      h("p", t("{count name}, uploaded {date}", { count: names, date: moment(date) })),
      may("admin") && erase,
    ];
  };
  const send = async ([file], onProgress) => {
    const question = {
      label: t("Replace"),
      title: t("Replace the roster with {name}?", { name: file.name }),
      warning: t("The {count name} on it now will be dropped.", { count: held }),
    };
    if (held && !(await confirmed(question))) return null;
    const roster = await upload("roster", file, {}, onProgress, "PUT");
    fill(state, show(roster));
    const { skipped } = roster;
    const lines = skipped.length > 0 && skippedLines({ skipped, skipped_count: skipped.length });
    return h("div.stack.tight", t("Uploaded"), lines);
  };
  const hint = t("A name on each line, or a CSV or Excel table. It replaces the present roster.");
  const uploading = h("div.stack");
  const open = () => fill(uploading, dropZone(t("Drop a roster here, or choose one"), hint, send));
  fill(uploading, h("div.actions", h("button", { onclick: open }, t("Upload a roster"))));
  return card(
    t("Roster"),
    h(
      "p",
      t("These names are never predicted or exported. They still convert when typed in full."),
    ),
    later(get("roster").then(show), state),
    may("admin") && uploading,
  );
}

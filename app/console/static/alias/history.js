// An alias's history: each move, and each change of its limits or its pins.

import { get, path } from "../api.js";
import { fromServer, moment, t } from "../language.js";
import { h } from "../ui/dom.js";
import { versionLinkById } from "../ui/names.js";
import { badge, pagedTable } from "../ui/parts.js";
import { changedLimits } from "./limits.js";
import { reasonText } from "./reasons.js";

const ROWS_A_PAGE = 10;

export function history({ name }, versions) {
  // One more is read, to see what the last of the page changed.
  const load = async (cursor) => {
    const { items } = await get(path`aliases/${name}/history`, { cursor, limit: ROWS_A_PAGE + 1 });
    const page = items.map((event, at) => ({ ...event, before: items[at + 1]?.policy }));
    return { items: page.slice(0, ROWS_A_PAGE), next: items[ROWS_A_PAGE]?.revision ?? null };
  };
  return pagedTable({
    load,
    headings: [t("Date"), t("Change"), t("Version"), t("By"), t("Note")],
    cells: (event) => [
      moment(event.created_at),
      h("div.actions", actionName(event), event.overridden.length > 0 && badge(t("Forced"), "bad")),
      versionLinkById(versions, event.model),
      event.key_name ?? "—",
      h("div", particulars(event)),
    ],
  });
}

function actionName({ action, dropped_pins: dropped }) {
  if (action === "policy") return dropped.length ? t("Unpinned") : t("Limits changed");
  return { promote: t("Promoted"), rollback: t("Rolled back"), upgrade: t("Base installed") }[
    action
  ];
}

function particulars({ action, note, before, policy, dropped_pins: dropped, overridden }) {
  const isOwn = action === "promote"; // Other notes are the server's.
  const lines = [
    ...(before ? changedLimits(before, policy) : []),
    ...dropped.map(({ text }) => t("No longer pinned: {text}", { text })),
    ...overridden.map(reasonText),
  ];
  const said = isOwn ? note : !dropped.length && fromServer(note);
  return [said || null, lines.map((line) => h("p.muted", line))];
}

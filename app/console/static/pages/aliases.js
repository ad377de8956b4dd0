// An alias: what it serves, its pins and history, its gate's limits, and the way back.

import { get, patch, path, post, remove } from "../api.js";
import { fromServer, moment, t } from "../language.js";
import { reasonText } from "../report/gate.js";
import { refresh } from "../shell/router.js";
import { confirmedButton, dialog } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { field } from "../ui/forms.js";
import { versionLinkById } from "../ui/names.js";
import { toast } from "../ui/notices.js";
import { badge, disclosure, pagedTable } from "../ui/parts.js";

const ROWS_A_PAGE = 10;

export function aliasRow(alias, versions) {
  const serving = h(
    "div.actions",
    badge(alias.name, "accent"),
    "→",
    versionLinkById(versions, alias.model),
  );
  const pinned = alias.policy.pinned.length;
  const limits = h("button", { onclick: () => editPolicy(alias) }, t("Gate's limits"));
  const actions = h("div.actions", limits, alias.revision > 1 && rollbackButton(alias));
  return h(
    "li.stack.tight",
    h("div.spread", serving, actions),
    pinned > 0 && disclosure(t("Pins ({count})", { count: pinned }), pins(alias)),
    disclosure(t("History"), history(alias, versions)),
  );
}

function rollbackButton({ name }) {
  return confirmedButton({
    label: t("Roll back"),
    title: t("Roll {name} back?", { name }),
    warning: t("From the next request, it serves the version that it served before."),
    action: () => post(path`aliases/${name}/rollback`),
    done: () => {
      toast(t("Rolled {name} back.", { name }));
      refresh();
    },
  });
}

function pins({ name }) {
  const japanese = (text) => h("span", { lang: "ja" }, text);
  return pagedTable({
    load: (cursor) => get(path`aliases/${name}/pins`, { cursor, limit: ROWS_A_PAGE }),
    headings: [t("Reading"), t("Right text"), t("Text to the left"), ""],
    cells: (pin) => [...[pin.reading, pin.text, pin.context].map(japanese), unpinButton(name, pin)],
    none: t("There are no pins."),
  });
}

function unpinButton(alias, { id, text }) {
  return confirmedButton({
    label: t("Unpin"),
    title: t("Unpin “{text}”?", { text }),
    warning: t("The served version converts as before, but later versions may lose this."),
    action: () => remove(path`aliases/${alias}/pins/${id}`),
    done: refresh,
  });
}

function history({ name }, versions) {
  const actions = {
    promote: t("Promoted"),
    rollback: t("Rolled back"),
    policy: t("Limits changed"),
    upgrade: t("Base installed"),
  };
  return pagedTable({
    load: (cursor) => get(path`aliases/${name}/history`, { cursor, limit: ROWS_A_PAGE }),
    headings: [t("Date"), t("Change"), t("Version"), t("By"), t("Note")],
    cells: (event) => [
      moment(event.created_at),
      h(
        "div.actions",
        actions[event.action],
        event.overridden.length > 0 && badge(t("Forced"), "bad"),
      ),
      versionLinkById(versions, event.model),
      event.key_name ?? "—",
      h(
        "div",
        event.action === "policy" ? fromServer(event.note) : event.note,
        event.overridden.map((reason) => h("p.muted", reasonText(reason))),
      ),
    ],
  });
}

async function editPolicy({ name, policy }) {
  const rules = {
    min_rer: [t("Least error reduction"), t("0.1 is 10%.")],
    max_error_ratio: [t("Highest error ratio"), t("Errors introduced for each one fixed")],
    max_guard_loss: [t("Most that a guard's error rate may rise"), t("0.01 is one point.")],
    max_broken: [t("Share of everyday text that may break"), t("0.02 is 2%.")],
    max_served_loss: [
      t("Most that errors may rise on the served version's test sentences"),
      t("0.1 is 10%."),
    ],
    max_drift: [t("Share of everyday text that may break since the base"), t("0.02 is 2%.")],
  };
  const fields = Object.entries(rules).map(([rule, [label, hint]]) => {
    const attributes = { name: rule, type: "number", step: "any", placeholder: t("No limit") };
    return field(label, h("input", { ...attributes, value: policy[rule] }), hint);
  });
  const submit = async (values) => {
    const limits = Object.entries(values).map(([rule, text]) => [rule, text ? Number(text) : null]);
    await patch(path`aliases/${name}/policy`, Object.fromEntries(limits));
  };
  const title = t("The gate of {name}", { name });
  if (await dialog({ title, content: fields, confirm: t("Save"), submit })) refresh();
}

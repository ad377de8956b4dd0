// An alias: what it serves, its pins and history, and all that can be done to it.

import { get, patch, path, post, remove } from "../api.js";
import { t } from "../language.js";
import { may } from "../shell/rights.js";
import { refresh } from "../shell/router.js";
import { confirmedButton, renameButton } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { actionButton } from "../ui/forms.js";
import { versionLinkById, versionNameById } from "../ui/names.js";
import { toast } from "../ui/notices.js";
import { badge, disclosure, japanese, pagedTable } from "../ui/parts.js";
import { history } from "./history.js";
import { editLimits } from "./limits.js";

const PINS_A_PAGE = 10;

export function aliasRow(alias, versions) {
  const serving = h(
    "div.actions",
    badge(alias.name, "accent"),
    "→",
    versionLinkById(versions, alias.model),
  );
  const pinned = alias.policy.pinned.length;
  return h(
    "li.stack.tight",
    h("div.spread", serving, may("admin") && actions(alias, versions)),
    pinned > 0 && disclosure(t("Pins ({count})", { count: pinned }), pins(alias)),
    disclosure(t("History"), history(alias, versions)),
  );
}

function actions(alias, versions) {
  const { name } = alias;
  const route = path`aliases/${name}`;
  const lost = t("Programs and pages that name it will stop converting.");
  return h(
    "div.actions",
    actionButton("button", t("Gate's limits"), async () => (await editLimits(name)) && refresh()),
    name !== "default" && [
      renameButton({ name, hint: lost, save: (name) => patch(route, { name }), done: refresh }),
      confirmedButton({
        label: t("Delete"),
        title: t("Delete {name}?", { name }),
        warning: `${lost} ${t("Its pins and history are lost. Its versions stay.")}`,
        action: () => remove(route),
        done: refresh,
      }),
    ],
    alias.rollback_to && rollbackButton(alias, versions),
  );
}

function rollbackButton({ name, model, revision, rollback_to: earlier }, versions) {
  const [from, to] = [model, earlier].map((id) => versionNameById(versions, id));
  return confirmedButton({
    label: t("Roll back"),
    title: t("Roll {name} back?", { name }),
    warning: t("From the next request, it serves “{to}” in place of “{from}”.", { from, to }),
    action: () => post(path`aliases/${name}/rollback`, undefined, { revision }),
    refused: refresh,
    done: () => {
      toast(t("Rolled {name} back.", { name }));
      refresh();
    },
  });
}

function pins({ name }) {
  return pagedTable({
    load: (cursor) => get(path`aliases/${name}/pins`, { cursor, limit: PINS_A_PAGE }),
    headings: [t("Reading"), t("Right text"), t("Text to the left"), ""],
    cells: (pin) => [
      ...[pin.reading, pin.text, pin.context].map(japanese),
      may("admin") && unpinButton(name, pin),
    ],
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

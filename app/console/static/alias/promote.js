// Promotion. The gate is asked first, and the alias moves only if the dialog is then still open.

import { get, on, path, post, put } from "../api.js";
import { applyPins } from "../fix/correct.js";
import { t } from "../language.js";
import { may } from "../shell/rights.js";
import { dialog } from "../ui/dialogs.js";
import { fill, h } from "../ui/dom.js";
import { actionButton, field } from "../ui/forms.js";
import { versionName } from "../ui/names.js";
import { toast } from "../ui/notices.js";
import { editLimits } from "./limits.js";
import { reasons } from "./reasons.js";

/** For a key that may not move an alias, it only asks. Resolves once the dialog has closed. */
export function promote(version, aliases) {
  const [name, canMove] = [versionName(version), may("admin")];
  const [answer, creation] = [h("div.stack.problem"), h("div.problem")];
  const known = aliases.filter((other) => other !== "base");
  const tick = (name, label) =>
    h("label.check", h("input", { type: "checkbox", name, required: true }), label);
  // The reasons, and with them the right to override, hold for one alias only.
  const oninput = () => {
    const target = alias.value.trim();
    const isNew = canMove && target && !aliases.includes(target);
    fill(answer);
    fill(
      creation,
      (isNew && tick("create", t("There is no alias {name}. Make it.", { name: target }))) || null,
    );
  };
  const alias = h("input", {
    name: "alias",
    value: "default",
    list: "aliases",
    required: true,
    oninput,
  });

  async function submit({ note, force }, signal) {
    const target = alias.value.trim();
    const [route, request] = [
      path`aliases/${target}`,
      { model: version.id, note, force: Boolean(force) },
    ];
    const { revision } = await get(route, {}, signal).catch(on([404], { revision: 0 }));
    const judgement = await post(`${route}/check`, request, { signal });
    if (!judgement.passed && !force) return refuse(judgement, target, signal);
    if (!canMove) {
      const text = t("The gate would let it through. Serving it takes an administrator's key.");
      return !fill(answer, h("p.notice.good", { role: "status" }, text));
    }
    await put(route, request, { signal, revision });
    toast(t("{alias} now serves {name}.", { alias: target, name }));
    return true;
  }

  function refuse(judgement, target, signal) {
    const hasLimits =
      canMove && known.includes(target) && judgement.reasons.some(({ rule }) => rule !== "pinned");
    const change = async () => (await editLimits(target)) && fill(answer);
    fill(
      answer,
      reasons(judgement.reasons),
      judgement.remedy && pinsAgain(target, signal),
      hasLimits && h("div.actions", actionButton("button", t("Gate's limits"), change)),
      canMove && tick("force", t("Override the gate")),
    );
    return false;
  }

  function pinsAgain(target, signal) {
    const status = h("div");
    const how = t(
      "The alias pins corrections that this version lacks. To keep both, apply the pins to it, and promote the version that this makes.",
    );
    const apply = () => applyPins(version, target, status, signal);
    return [
      h("p", how),
      h("div.actions", actionButton("button", t("Apply the pins again"), apply)),
      status,
    ];
  }

  const content = [
    h("p.muted", t("The gate first compares it with the version that the alias serves now.")),
    h(
      "div.fields",
      field(t("Alias"), alias),
      canMove && field(t("Note"), h("input", { name: "note", placeholder: t("Optional") })),
    ),
    h(
      "datalist",
      { id: "aliases" },
      known.map((value) => h("option", { value })),
    ),
    creation,
    answer,
  ];
  const [title, confirm] = canMove
    ? [t("Promote {name}", { name }), t("Promote")]
    : [name, t("Ask the gate")];
  return dialog({ title, content, confirm, submit });
}

// Promotion: the gate's reasons are shown before it can be overridden.

import { path, put } from "../api.js";
import { applyPins } from "../fix/correct.js";
import { fromServer, number, percent, t } from "../language.js";
import { dialog } from "../ui/dialogs.js";
import { fill, h } from "../ui/dom.js";
import { actionButton, field } from "../ui/forms.js";
import { versionName } from "../ui/names.js";
import { toast } from "../ui/notices.js";
import { disclosure } from "../ui/parts.js";
import { exampleList } from "./sentences.js";

const EXAMPLES = 3;
const PROBE = "general";

/** Resolves with whether an alias moved. */
export function promote(version, aliases) {
  const name = versionName(version);
  const [confirm, refusal] = [h("button.primary", t("Promote")), h("div.stack.problem")];
  const override = h("input", { type: "checkbox", name: "force", required: true });
  // The reasons, and with them the right to override, hold for one alias only.
  const forget = () => {
    override.checked = false;
    fill(refusal);
  };
  const alias = h("input", {
    name: "alias",
    value: "default",
    list: "aliases",
    required: true,
    oninput: forget,
  });
  const known = aliases.filter((other) => other !== "base").map((value) => h("option", { value }));

  async function submit({ alias: target, note, force }) {
    try {
      await put(path`aliases/${target.trim()}`, { model: version.id, note, force: Boolean(force) });
      toast(t("{alias} now serves {name}.", { alias: target, name }));
      return true;
    } catch (error) {
      if (error.code !== "gate_refused") throw error;
      fill(
        refusal,
        reasons(error.facts.reasons),
        error.facts.remedy && pinsAgain(target.trim()),
        h("label.check", override, t("Override the gate")),
      );
      return false;
    }
  }

  function pinsAgain(target) {
    const status = h("div");
    const apply = async () => {
      await applyPins(version, target, status);
      status.closest("dialog")?.close();
    };
    const how = t(
      "The alias pins corrections that this version lacks. To keep both, apply the pins to it, and promote the version that this makes.",
    );
    const button = actionButton("button", t("Apply the pins again"), apply);
    return [h("p", how), h("div.actions", button), status];
  }

  const content = [
    h("p.muted", t("The gate first compares it with the version that the alias serves now.")),
    h(
      "div.fields",
      field(t("Alias"), alias, t("A new name makes a new alias.")),
      field(t("Note"), h("input", { name: "note", placeholder: t("Optional") })),
    ),
    h("datalist", { id: "aliases" }, known),
    refusal,
  ];
  return dialog({ title: t("Promote {name}", { name }), content, confirm, submit });
}

export function reasonText({ rule, value, limit, guard, detail, examples }) {
  if (rule === "pinned") {
    const [example] = examples;
    return t("It writes {new} where {reference} is pinned.", example);
  }
  if (value === null) return fromServer(detail);
  if (rule === "max_guard_loss") {
    const name = guard === PROBE ? t("The packaged probe") : guard;
    const points = { value: number(value * 100, 2), limit: number(limit * 100, 2), name };
    return t(
      "On “{name}”, the error rate rises by {value} points, and the limit is {limit}.",
      points,
    );
  }
  if (rule === "max_error_ratio") {
    const ratios = { value: number(value, 2), limit: number(limit, 2) };
    return t("Its error ratio is {value}, and the limit is {limit}.", ratios);
  }
  const shares = { value: percent(value), limit: percent(limit) };
  return {
    min_rer: t("Its error reduction is {value}, and the least allowed is {limit}.", shares),
    max_broken: t("It breaks {value} of the right everyday text, and the limit is {limit}.", shares),
    max_served_loss: t(
      "It makes {value} more errors on the served version's test sentences, and the limit is {limit}. To keep what that version learned, train with it as the parent.",
      shares,
    ),
    max_drift: t(
      "Since the base, {value} of the right everyday text has broken, and the limit is {limit}.",
      shares,
    ),
  }[rule];
}

export function reasons(list) {
  const examples = new Map(
    list.flatMap((r) => r.examples.slice(0, EXAMPLES)).map((e) => [e.reading, e]),
  );
  const items = list.map((reason) => h("li", reasonText(reason)));
  return [
    h(
      "div.notice.bad",
      { role: "alert" },
      h("strong", t("The gate refuses this version.")),
      h("ul.reasons", items),
    ),
    examples.size > 0 &&
      disclosure(t("Sentences that got worse"), exampleList([...examples.values()])),
  ];
}

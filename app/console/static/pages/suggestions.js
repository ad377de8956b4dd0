// What three or more users changed alike. One action makes a version of it and asks the gate.

import { reasons } from "../alias/reasons.js";
import { get, path, put, remove } from "../api.js";
import { number, t } from "../language.js";
import { may } from "../shell/rights.js";
import { merged } from "../style/draft.js";
import { confirmedButton } from "../ui/dialogs.js";
import { fill, h } from "../ui/dom.js";
import { field, form, select } from "../ui/forms.js";
import { empty, later } from "../ui/notices.js";
import { badge, table } from "../ui/parts.js";
import { startJob, versionFrom } from "../ui/training.js";

export function suggestionList(aliases) {
  const [list, outcome] = [h("div.stack"), h("div.stack")];
  const alias = select(
    { onchange: () => load() },
    aliases.map((name) => [name, name]),
    aliases.length && "default",
  );
  const target = () => alias.value || "default";
  const load = () => later(get("suggestions", { model: target() }).then(draw), list);

  function draw({ items }) {
    if (!items.length) return empty(t("There is nothing that three or more people changed alike."));
    const apply = async (values) => {
      const chosen = items.filter(({ id }) => id in values);
      if (!chosen.length) return fill(outcome, h("p.notice", t("Choose at least one.")));
      const served = await get(path`aliases/${target()}`);
      await serve(await versionWith(chosen, served.model, outcome), served, outcome);
      return load();
    };
    const headings = [t("What they changed"), t("People"), t("It becomes"), ""];
    const rows = items.map((item) => row(item, load));
    return form(
      apply,
      table(headings, rows),
      may("admin") && h("div.actions", h("button.primary", t("Apply the chosen ones"))),
    );
  }

  return [aliases.length > 1 && field(t("Alias"), alias), load(), outcome];
}

function row({ id, kind, offered, text, users, kept, contested }, reload) {
  const kinds = {
    phrase: t("A correction"),
    spelling: t("A rule of the house style"),
    word: t("A correction that applies everywhere"),
  };
  const change = `${offered} → ${text}`;
  const dismiss = confirmedButton({
    label: t("Dismiss"),
    title: t("Dismiss {change}?", { change }),
    warning: t("It will not be suggested again."),
    action: () => remove(path`suggestions/${id}`),
    done: reload,
  });
  const box = may("admin") && h("input", { type: "checkbox", name: id });
  const warning = contested && badge(t("Would change {kept} confirmed texts", { kept }), "warn");
  const becomes = h("div.actions", kinds[kind], warning);
  return [h("label.check", { lang: "ja" }, box, change), number(users), becomes, dismiss];
}

async function versionWith(chosen, parent, status) {
  const make = async (method, params) => {
    parent = await versionFrom(await startJob({ method, parent, params }), status);
  };
  const spellings = chosen.filter(({ kind }) => kind === "spelling");
  // Of two for one reading, the one with more users comes first, and stays.
  const byReading = new Map(
    chosen
      .toReversed()
      .filter((c) => !spellings.includes(c))
      .map((c) => [c.reading, c.text]),
  );
  if (spellings.length) {
    const rules = spellings.map(({ offered, text }) => ({
      spellings: [{ avoid: offered, write: text }],
    }));
    const style = rules.reduceRight(merged, await get(path`models/${parent}/style`));
    await make("style", { style });
  }
  const corrections = [...byReading].map(([reading, text]) => ({ reading, text }));
  if (corrections.length) await make("correct", { corrections });
  return parent;
}

async function serve(model, { name: alias, revision }, outcome) {
  const report = h("a", { href: path`#/versions/${model}` }, t("Read its report"));
  try {
    await put(path`aliases/${alias}`, { model }, { revision });
    fill(
      outcome,
      h(
        "p.notice",
        { role: "status" },
        t("{alias} now serves a version with them.", { alias }),
        " ",
        report,
      ),
    );
  } catch (error) {
    if (error.code !== "gate_refused") throw error;
    fill(outcome, reasons(error.facts.reasons), h("p", report));
  }
}

// The gate's limits. The API has fractions, and every page shows them in percent.

import { get, patch, path } from "../api.js";
import { t } from "../language.js";
import { dialog } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { checkbox, field } from "../ui/forms.js";

const limits = () => ({
  min_rer: [t("Least error reduction"), { max: 100 }],
  max_error_ratio: [t("New errors, as a share of those fixed"), { min: 0 }],
  max_guard_loss: [
    t("Rise in the error rate of text that must not get worse"),
    { min: 0, max: 100 },
  ],
  max_broken: [t("Share of everyday text that may break"), { min: 0, max: 100 }],
  max_served_loss: [t("Rise in errors on the served version's test sentences"), { min: 0 }],
  max_drift: [t("Share of everyday text that may break since the base"), { min: 0, max: 100 }],
});

const tiesLabel = () => t("Overlook a difference that could be chance");

const inPercent = (fraction) =>
  fraction === null ? null : Number((100 * fraction).toPrecision(10));

/** A line for each limit that differs. */
export function changedLimits(before, after) {
  const shown = (value) => (value === null ? t("No limit") : `${inPercent(value)}%`);
  const lines = Object.entries(limits())
    .filter(([rule]) => before[rule] !== after[rule])
    .map(([rule, [label]]) => `${label}: ${shown(before[rule])} → ${shown(after[rule])}`);
  const ties = `${tiesLabel()}: ${after.allow_ties ? t("On") : t("Off")}`;
  return before.allow_ties === after.allow_ties ? lines : [...lines, ties];
}

/** Resolves with whether they were saved. */
export async function editLimits(name) {
  const { policy, revision } = await get(path`aliases/${name}`);
  const fields = Object.entries(limits()).map(([rule, [label, bounds]]) => {
    const attributes = { name: rule, type: "number", step: "any", placeholder: t("No limit") };
    return field(
      `${label} (%)`,
      h("input", { ...attributes, ...bounds, value: inPercent(policy[rule]) }),
    );
  });
  const tiesBox = checkbox(
    "allow_ties",
    tiesLabel(),
    t("Small losses are still refused once they add up."),
  );
  tiesBox.control.checked = policy.allow_ties;
  const submit = async ({ allow_ties: ties, ...values }) => {
    const changes = Object.entries(values)
      .map(([rule, text]) => [rule, text ? Number(text) : null])
      .filter(([rule, value]) => value !== inPercent(policy[rule]))
      .map(([rule, value]) => [rule, value === null ? null : value / 100]);
    if (Boolean(ties) !== policy.allow_ties) changes.push(["allow_ties", Boolean(ties)]);
    if (changes.length)
      await patch(path`aliases/${name}/policy`, Object.fromEntries(changes), { revision });
  };
  const content = [
    h(
      "p.muted",
      t("A version that is outside any of these is refused. Leave one empty to turn it off."),
    ),
    fields,
    tiesBox,
  ];
  return dialog({ title: t("The gate of {name}", { name }), content, confirm: t("Save"), submit });
}

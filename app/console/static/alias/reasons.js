// Why the gate refuses a version.

import { percent, t } from "../language.js";
import { exampleList } from "../report/sentences.js";
import { h } from "../ui/dom.js";
import { disclosure } from "../ui/parts.js";

const EXAMPLES = 3;
const PROBE = "general";

export function reasonText({ rule, value, limit, guard, examples }) {
  if (rule === "pinned") {
    return examples.length
      ? t("It writes {new} where {reference} is pinned.", examples[0])
      : t("It loses a pinned conversion.");
  }
  if (rule === "allow_ties")
    return t("Small losses have added up: it is clearly worse than an earlier version.");
  if (value === null) {
    return rule === "min_rer" && limit > 0
      ? t("The test sentences cannot show the error reduction that is asked for.")
      : t("It makes new errors, and fixes none.");
  }
  const digits = rule === "max_guard_loss" ? 2 : 1;
  const name = guard === PROBE ? t("Everyday sentences") : guard;
  const shares = { value: percent(value, digits), limit: percent(limit, digits), name };
  return {
    min_rer: t("Its error reduction is {value}, and the least allowed is {limit}.", shares),
    max_error_ratio: t(
      "Its new errors are {value} of those that it fixes, and the limit is {limit}.",
      shares,
    ),
    max_guard_loss: t(
      "On “{name}”, the error rate rises by {value}, and the limit is {limit}.",
      shares,
    ),
    max_broken: t(
      "It breaks {value} of the right everyday text, and the limit is {limit}.",
      shares,
    ),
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

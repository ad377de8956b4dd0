// A report in ten seconds: a few things that got better, a few that got worse, and what to do.

import { t } from "../language.js";
import { h } from "../ui/dom.js";
import { card } from "../ui/parts.js";
import { breaks, displacedWord } from "./everyday.js";

const SHOWN = 3;
const MASK = "●●"; // Stands for a private word.
const REACH = 6; // Characters on either side of a change.

/** `served` is the id of the version that `default` serves. */
export function recommendation(report, { changed, aliases, method }, served) {
  if (aliases.length) return t("It is being served.");
  if (!changed) return t("Do not serve it: it changes nothing.");
  if (report.verdict === "worse") return t("Do not serve it.");
  if (report.mixed)
    return t("Serve it only to those who write this kind of text, under an alias of their own.");
  const isAsked = ["correct", "style"].includes(method);
  if (isAsked && (report.warnings.length || report.everyday?.worse || report.broken_sentences)) {
    return t("Read what else it changes before you serve it.");
  }
  if (served !== report.old.model) {
    return t(
      "These figures are not against the version being served. Compare the two before you serve it.",
    );
  }
  if (isAsked || report.verdict === "better") return t("Serve it.");
  return t("The figures cannot decide. Try it on your own text before you serve it.");
}

/** `corrections` are those that the version was made for. */
export function betterAndWorse(report, corrections = []) {
  const { everyday, displaced, fixed_sentences: fixed, broken_sentences: broken } = report;
  const changes = (...kinds) => {
    const examples = report.examples.filter(({ kind }) => kinds.includes(kind));
    const distinct = new Map(examples.map((e) => [pieces(e.new, e.new_spans)[1], e]));
    return [...distinct.values()].slice(0, SHOWN).map(change);
  };
  const better = [
    corrections
      .slice(0, SHOWN)
      .map(({ reading, text }) => h("li", { lang: "ja" }, `${reading} → ${text}`)),
    changes("fixed", "improved"),
  ];
  const named = displaced.filter((word) => word.new !== MASK);
  const worse = [changes("broken", "worsened"), named.slice(0, SHOWN).map(displacedWord)];
  const counts = [
    broken > 0 && t("{count sentence} broken", { count: broken }),
    everyday?.broken_sentences > 0 && breaks(everyday),
  ];
  if (![better, worse].flat(2).length && !counts.some(Boolean)) return null;
  return h(
    "div.columns",
    side(
      t("What got better"),
      [fixed > 0 && t("{count sentence} now right", { count: fixed })],
      better.flat(),
    ),
    side(t("What got worse"), counts, worse.flat()),
  );
}

function side(title, counts, items) {
  const lines = counts.filter(Boolean).map((count) => h("p.muted", count));
  const isEmpty = !lines.length && !items.length;
  return card(
    title,
    isEmpty && h("p.muted", t("Nothing that was tried.")),
    items.length > 0 && h("ul.changes", items),
    lines,
  );
}

function change({ kind, old, old_spans: oldSpans, new: now, new_spans: newSpans }) {
  const shown = (role, [before, changed, after]) =>
    h(`span.${role}`, before, h("mark", changed), after);
  return h(
    `li.${kind}`,
    { lang: "ja" },
    shown("old", pieces(old, oldSpans)),
    " → ",
    shown("new", pieces(now, newSpans)),
  );
}

/** The first change, with a little of what stands before and after it. */
function pieces(text, [[start, end] = [0, 0]]) {
  const characters = [...text];
  const slice = (from, to) => characters.slice(Math.max(0, from), to).join("");
  const [lead, trail] = [start > REACH ? "…" : "", end + REACH < characters.length ? "…" : ""];
  return [lead + slice(start - REACH, start), slice(start, end), slice(end, end + REACH) + trail];
}

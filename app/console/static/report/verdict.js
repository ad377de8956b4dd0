// A comparison in one plain sentence: better or worse, and how sure that is.

import { number, percent, t } from "../language.js";
import { h } from "../ui/dom.js";
import { badge } from "../ui/parts.js";
import { breaks } from "./everyday.js";

const TONES = { better: "good", worse: "bad" };

/** A version that was made for `corrections` is not meant to change the test sentences. */
export function verdictBox(report, advice, corrections = 0) {
  const isFix = corrections > 0 && !report.mixed && !(report.verdict in TONES);
  const tone = isFix ? "good" : report.mixed ? "warn" : (TONES[report.verdict] ?? "plain");
  const fixed = [t("Fixed:"), t("it writes {count correction} as asked.", { count: corrections })];
  const [name, ...said] = isFix ? fixed : words(report);
  const verdict = h("p", h("strong", name), " ", said.join(" "));
  return h(`div.verdict.${tone}`, verdict, advice && h("p.advice", advice));
}

function words(report) {
  if (report.mixed) {
    const gain = t("it makes {change} fewer errors on the test text.", {
      change: percent(report.rer, 0),
    });
    return [t("A trade:"), gain, breaks(report.everyday)];
  }
  return report.verdict === report.test_verdict
    ? [verdictName(report), sentence(report)]
    : [t("Worse on everyday text."), breaks(report.everyday)];
}

export const verdictBadge = (figures) =>
  badge(verdictName(figures).replace(/[:。]$/, ""), TONES[figures.verdict]);

function verdictName({ verdict }) {
  const names = {
    better: t("Better:"),
    worse: t("Worse:"),
    no_clear_difference: t("No clear difference:"),
    unchanged: t("Unchanged:"),
  };
  return names[verdict] ?? t("Not measured:");
}

function sentence(report) {
  const { verdict, rer, rer_interval: interval, sentences, old } = report;
  if (verdict === "unchanged")
    return t("both give the same output on {sentences sentence}.", { sentences });
  if (verdict === "unknown") return whyUnknown(report);
  const count = report.labelled_sentences;
  if (rer === null || !interval || verdict === "no_clear_difference") {
    const errors = { count, before: old.errors, after: report.new.errors };
    return verdict === "no_clear_difference"
      ? t(
          "errors went from {before} to {after} on {count sentence}, which could be chance.",
          errors,
        )
      : t(
          "errors went from {before} to {after} on {count sentence}, too far to be chance.",
          errors,
        );
  }
  const [low, high] = interval
    .map(Math.abs)
    .sort((a, b) => a - b)
    .map((end) => percent(end, 0));
  const values = { change: percent(Math.abs(rer), 0), low, high, count };
  return verdict === "better"
    ? t(
        "it makes {change} fewer errors on {count sentence}, and between {low} and {high} fewer with 95% confidence.",
        values,
      )
    : t(
        "it makes {change} more errors on {count sentence}, and between {low} and {high} more with 95% confidence.",
        values,
      );
}

function whyUnknown(report) {
  const [before, after] = [report.old.perplexity, report.new.perplexity].map((value) =>
    number(value, 1),
  );
  if (!report.sentences) return t("there were no sentences to test on.");
  if (report.old.perplexity !== null) {
    return t("the text has no readings, but its perplexity went from {before} to {after}.", {
      before,
      after,
    });
  }
  return t(
    "the text is kana only, and the output changed on {changed} of {sentences sentence}.",
    report,
  );
}

// A report: the verdict, what got better and worse, the sentences, and then the figures.

import { fromServer, number, percent, t } from "../language.js";
import { h } from "../ui/dom.js";
import { card, disclosure, figures, table } from "../ui/parts.js";
import { displacedCard, everydayCard } from "./everyday.js";
import { plot } from "./plot.js";
import { changedSentences, exampleList } from "./sentences.js";
import { betterAndWorse, recommendation } from "./summary.js";
import { verdictBadge, verdictBox } from "./verdict.js";

/** `source` is the {route, query} that pages through its sentences. A version's own has `version`. */
export function reportView(report, source, version, served) {
  const measured = report.old.cer !== null;
  const chart = plot(report);
  const numbers = measured && report.changed > 0 && card(t("Figures"), headline(report));
  // The probe is part of the everyday figures, and a verdict of its own could contradict them.
  const others = report.guards.filter(({ corpus_id: id }) => id || !report.everyday);
  const recurring = report.confusions.filter(({ count }) => count > 1);
  const notes = report.notes.map((note) => h("p.muted", fromServer(note)));
  const asked = Array.isArray(version?.params.corrections) ? version.params.corrections : [];
  return [
    verdictBox(report, version && recommendation(report, version, served), asked.length),
    report.warnings.map((warning) => h("p.notice.warn", fromServer(warning))),
    betterAndWorse(report, asked),
    report.changed > 0 && card(t("What changed"), changedSentences(report, source)),
    others.length > 0 &&
      card(t("Text that should not get worse"), guards(others, report.new.model)),
    recurring.length > 0 && card(t("The most frequent new mistakes"), confusions(recurring)),
    chart && numbers
      ? h("div.columns.overview", card(t("Gain against side effects"), chart), numbers)
      : numbers,
    report.displaced.length > 0 && displacedCard(report.displaced),
    report.everyday?.broken_sentences > 0 && everydayCard(report),
    notes.length > 0 && card(null, disclosure(t("Notes"), notes)),
  ];
}

const guardName = ({ name, corpus_id: id }) => (id ? name : t("Everyday sentences"));

const change = (figure, side, digits) =>
  `${percent(figure.old[side], digits)} → ${percent(figure.new[side], digits)}`;

function headline(report) {
  const [low, high] = (report.rer_interval ?? [null, null]).map((end) => percent(end));
  const from = (side, digits) => t("From {value}", { value: percent(report.old[side], digits) });
  return figures(
    [t("Error reduction"), percent(report.rer), t("95% interval: {low} to {high}", { low, high })],
    [t("Error ratio"), number(report.error_ratio, 2), t("Errors introduced for each one fixed")],
    [
      t("Errors fixed"),
      h("span.good", number(report.fixed)),
      t("{count sentence} now right", { count: report.fixed_sentences }),
    ],
    [
      t("Errors introduced"),
      h("span.bad", number(report.introduced)),
      t("{count sentence} broken", { count: report.broken_sentences }),
    ],
    [t("Character error rate"), percent(report.new.cer, 2), from("cer", 2)],
    [
      t("Sentences wholly right"),
      percent(report.new.sentence_accuracy),
      from("sentence_accuracy", 1),
    ],
  );
}

function guards(list, model) {
  const headings = [
    t("Text"),
    t("Sentences"),
    t("Character error rate"),
    t("Errors fixed"),
    t("Errors introduced"),
    t("Verdict"),
  ];
  const rows = list.map((guard) => [
    guardName(guard),
    number(guard.sentences),
    change(guard, "cer", 2),
    number(guard.fixed),
    number(guard.introduced),
    verdictBadge(guard),
  ]);
  const examples = list.flatMap((guard) => guard.examples);
  return [
    table(headings, rows),
    examples.length > 0 && disclosure(t("Sentences that got worse"), exampleList(examples, model)),
  ];
}

function confusions(list) {
  const items = list.map(({ expected, got, count, example }) =>
    h(
      "li.chip",
      { title: example.new },
      `${expected || "∅"} → ${got || "∅"}`,
      h("small", number(count)),
    ),
  );
  return h("ul.chips", { lang: "ja" }, items);
}

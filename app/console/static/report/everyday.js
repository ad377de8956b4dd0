// What a version does to everyday text: the figures that the gate judges by, and displaced words.

import { number, percent, t } from "../language.js";
import { h } from "../ui/dom.js";
import { badge, card, disclosure, table } from "../ui/parts.js";
import { exampleList } from "./sentences.js";

const DISPLACED = 5;

export function breaks(everyday) {
  const { kind, broken_sentences: broken, right_sentences: right } = everyday;
  const values = { broken, right, share: percent(everyday.broken_share) };
  const aimed = {
    phrases: t(
      "It breaks {broken} of {right} right phrases that hold a like-sounding word ({share}).",
      values,
    ),
    endings: t(
      "It breaks {broken} of {right} right phrases that end in a like-sounding word ({share}).",
      values,
    ),
  };
  return (
    aimed[kind] ?? t("It breaks {broken} of {right} right everyday sentences ({share}).", values)
  );
}

export function everydayCard({ everyday, new: { model } }) {
  const { parts, examples } = everyday;
  const names = {
    phrases: t("Phrases that hold a like-sounding word"),
    endings: t("Phrases that end in a like-sounding word"),
  };
  const meant = parts.reduce((sum, part) => sum + part.by_lone_words, 0);
  const isJudged = ({ kind }) => everyday.broken_sentences > 0 && !meant && kind === everyday.kind;
  const rows = (parts.length ? parts : [everyday]).map((part) => [
    names[part.kind] ?? t("Everyday sentences"),
    number(part.right_sentences),
    number(part.broken_sentences),
    h(
      "div.actions",
      percent(part.broken_share),
      parts.length > 1 && isJudged(part) && badge(t("The gate's figure")),
    ),
  ]);
  const note = parts.length
    ? t(
        "A like-sounding word sounds like one that this version promotes. Most of this text is generated.",
      )
    : t("An earlier release made this report, and tried no short input. The gate tries it.");
  return card(
    t("Everyday text"),
    table([t("Text"), t("Were right"), t("Broken"), t("Share")], rows),
    meant > 0 &&
      h(
        "p",
        t("{count} of these come from correcting a word alone, which the gate allows.", {
          count: meant,
        }),
      ),
    parts.length !== 1 && h("p.muted", note),
    examples.length > 0 && disclosure(t("Sentences that got worse"), exampleList(examples, model)),
  );
}

export function displacedCard(words) {
  const list = (some) => h("ul.displaced", some.map(displacedWord));
  const rest = words.slice(DISPLACED);
  return card(
    t("Displaced words"),
    list(words.slice(0, DISPLACED)),
    rest.length > 0 && disclosure(t("{count} more", { count: rest.length }), list(rest)),
  );
}

export function displacedWord(word) {
  const phrase = word.examples[0].old;
  return h(
    "li",
    phrase === word.old
      ? t("{new} now beats {old} when typed alone", word)
      : t("{new} now beats {old} in “{phrase}”", { ...word, phrase }),
  );
}

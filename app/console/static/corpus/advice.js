// Whether a corpus is worth training on, in plain words, and the measures behind that.

import { get } from "../api.js";
import { number, percent, t } from "../language.js";
import { h } from "../ui/dom.js";
import { figures } from "../ui/parts.js";

/** Resolves with the verdict, and with the measures if there is enough text to take them. */
export async function assess({ id, kinds }, signal) {
  if (kinds.kana_only && !kinds.labelled && !kinds.without_reading) {
    const text = t("Training can learn a little from kana. Written text would teach far more.");
    return [verdict("plain", t("Kana only:"), text)];
  }
  try {
    const analysis = await get("domains", { corpus_id: id }, signal);
    return [advice(analysis.advice[0]), measures(analysis)];
  } catch (error) {
    if (error.facts?.cause !== "too_few_sentences") throw error;
    return [advice({ verdict: "too_small", sentences: 1 })];
  }
}

const verdict = (tone, name, text) =>
  h(`div.verdict.${tone}`, h("p", h("strong", name), " ", text));

function advice({ verdict: kind, sentences, expected_gain: gain = null }) {
  const verdicts = {
    too_small: [
      "warn",
      t("Too small:"),
      t(
        "with {sentences sentence}, training learns its terms and little else. Add text: 200 sentences at least, and a thousand if you can.",
        { sentences },
      ),
    ],
    no_readings: [
      "plain",
      t("Not Japanese:"),
      t("it cannot improve conversion. It can still adapt a language model for other programs."),
    ],
    little_to_gain: [
      "plain",
      t("Little to gain:"),
      t(
        "few of its errors recur. Add more text of one kind, or fix the words that matter one by one.",
      ),
    ],
    worth_training: [
      "good",
      t("Worth training:"),
      t("expect about {gain} fewer errors on text like this, give or take 10 points.", {
        gain: percent(gain, 0),
      }),
    ],
  };
  return verdict(...verdicts[kind]);
}

function measures({ fits: [fit], domains, cross_entropy: matrix }) {
  const own = domains.findIndex(({ kind }) => kind === "corpus");
  const bits = matrix[own];
  return figures(
    [
      t("Distance"),
      t("{bits} bits", { bits: number(bits[1 - own] - bits[own], 1) }),
      t("How unlike the base's text this corpus is. It compares only between corpora of one size"),
    ],
    [
      t("Cross entropy"),
      t("{bits} bits", { bits: number(fit.cross_entropy, 1) }),
      t("How hard each word is for the base to predict. Higher is less familiar"),
    ],
    [
      t("Unknown words"),
      percent(fit.unknown_rate),
      t("Words that the base's trigram has never seen"),
    ],
  );
}

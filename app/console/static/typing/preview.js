// The best whole-sentence candidates of one or two versions, following the typing.

import { given, post } from "../api.js";
import { fixButtons } from "../fix/why.js";
import { number, t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { problemBox } from "../ui/notices.js";
import { marked } from "../ui/parts.js";

const CANDIDATES = 5;
const PAUSE_MS = 80;

export class Preview {
  columns = [h("div.best"), h("div.best")];
  #askers;
  #reading = "";
  #context = "";
  #timer;
  #requests;

  /** `askers()` gives the {model, user} of each column. One with no model stays empty. */
  constructor(askers) {
    this.#askers = askers;
  }

  show(reading, context) {
    if (reading === this.#reading && context === this.#context) return;
    [this.#reading, this.#context] = [reading, context];
    this.refresh();
  }

  refresh() {
    clearTimeout(this.#timer);
    this.#requests?.abort();
    const { signal } = (this.#requests = new AbortController());
    this.#timer = setTimeout(() => this.#draw(signal), PAUSE_MS);
  }

  async #draw(signal) {
    const askers = this.#askers();
    const request = { text: this.#reading, context: this.#context, n_best: CANDIDATES };
    const ask = (asker) =>
      asker.model && request.text
        ? post("convert", { ...given(asker), ...request }, { signal })
        : null;
    const replies = await Promise.allSettled(askers.map(ask));
    if (signal.aborted) return;
    replies.forEach(({ value, reason }, side) => {
      const rival = replies[1 - side].value?.candidates[0]?.text;
      const hint = askers[side].model
        ? t("The best candidates appear here as you type.")
        : t("Choose a second version to see where the two differ.");
      const content = value ? ranking(value.candidates, rival) : h("p.muted", hint);
      const conversion = { ...askers[side], reading: request.text, context: request.context };
      const fixes = value && fixButtons(conversion);
      fill(this.columns[side], reason ? problemBox(reason) : content, fixes);
    });
  }
}

function ranking(candidates, rival) {
  const rows = candidates.map(({ text, score }, rank) =>
    h(
      "li",
      marked(text, rank === 0 && rival ? differing([...text], [...rival]) : []),
      h("small", { title: t("Score: higher is better") }, number(score, 1)),
    ),
  );
  return h("ol", rows);
}

/** The spans of `own` that are outside its longest common subsequence with `other`. */
function differing(own, other) {
  const common = Array.from({ length: own.length + 1 }, () => new Uint16Array(other.length + 1));
  for (let i = own.length - 1; i >= 0; i--) {
    for (let j = other.length - 1; j >= 0; j--) {
      const skipping = Math.max(common[i + 1][j], common[i][j + 1]);
      common[i][j] = own[i] === other[j] ? common[i + 1][j + 1] + 1 : skipping;
    }
  }
  const spans = [];
  for (let i = 0, j = 0; i < own.length;) {
    if (own[i] === other[j]) [i, j] = [i + 1, j + 1];
    else if (j < other.length && common[i][j + 1] > common[i + 1][j]) j++;
    else if (spans.at(-1)?.[1] === i) spans.at(-1)[1] = ++i;
    else spans.push([i, ++i]);
  }
  return spans;
}

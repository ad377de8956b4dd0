// Some text in the style that is being edited. It follows every change to either.

import { post } from "../api.js";
import { t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { field } from "../ui/forms.js";
import { problemBox } from "../ui/notices.js";

const SAMPLE =
  "4月1日にサーバーの点検を行いますので、ご確認下さい。\nしりょうはPDFで3ぶおおくりいたします。";
const [MAX_LINES, MAX_LINE] = [50, 500];
const PAUSE_MS = 200;

export function stylePreview(draft, model, signal) {
  const text = h("textarea", { lang: "ja", rows: 3 }, SAMPLE);
  const results = h("div.stack.tight.previewed", { role: "status" });
  let asked, timer;

  async function ask() {
    asked?.abort();
    asked = new AbortController();
    const [spellings, lines] = [
      draft.filled(),
      text.value.split("\n").filter((line) => line.trim()),
    ];
    const texts = lines.slice(0, MAX_LINES).map((line) => [...line].slice(0, MAX_LINE).join(""));
    try {
      const request = { style: draft.style(), texts, model };
      const reply = await post("styles/preview", request, {
        signal: AbortSignal.any([asked.signal, signal]),
      });
      const detail = new Map(
        reply.faults.map((fault) => [spellings[fault.spelling], fault.reason]),
      );
      draft.events.dispatchEvent(new CustomEvent("faults", { detail }));
      fill(results, reply.results.map(result));
    } catch (error) {
      if (error.name !== "AbortError") fill(results, problemBox(error));
    }
  }

  const soon = () => {
    clearTimeout(timer);
    timer = setTimeout(ask, PAUSE_MS);
  };
  text.addEventListener("input", soon);
  draft.events.addEventListener("edit", soon);
  ask();
  return [field(t("Text to try"), text, t("A line of kana is converted first.")), results];
}

function result({ before, after }) {
  const was = before !== after && h("small", t("Before: {text}", { text: before }));
  return h("div", { lang: "ja" }, h("p", after), was);
}

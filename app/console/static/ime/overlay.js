// Draws a composition in its place in the text, with the candidate window under it.

import { t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { PAGE_SIZE } from "./composition.js";

export class Overlay {
  #area;
  #act;
  // A copy of the text, laid out as the text area's is. It also gives the editor its height.
  #copy = h("div.copy", { lang: "ja", "aria-hidden": "true" });
  #window = h("div.candidates");
  #spoken = h("span.unseen", { lang: "ja", "aria-live": "polite" });

  /** `act(action)` runs an action of the kind that keys have. */
  constructor(area, act) {
    [this.#area, this.#act] = [area, act];
    const keepFocus = (event) => event.preventDefault();
    this.element = h(
      "div.overlay",
      { onmousedown: keepFocus },
      this.#copy,
      this.#window,
      this.#spoken,
    );
  }

  draw(composition) {
    const { value, selectionStart, selectionEnd } = this.#area;
    const inline = composition && h("span.composition", this.#inline(composition));
    const text = inline
      ? [value.slice(0, selectionStart), inline, value.slice(selectionEnd)]
      : value;
    fill(this.#copy, text, "\n");
    fill(this.#window, composition && this.#list(composition));
    this.#spoken.textContent = composition?.isChosen ? composition.text : "";
    const current = this.#window.querySelector("[aria-selected=true]");
    if (current) this.#area.setAttribute("aria-activedescendant", current.id);
    else this.#area.removeAttribute("aria-activedescendant");
    if (inline) this.#placeWindow(inline.querySelector(".focused") ?? inline);
  }

  #inline({ segments, focus, left, right, isChosen, text }) {
    if (!segments) return h("span.reading", isChosen ? text : [left, h("span.caret"), right]);
    return segments.map(({ candidates, index }, place) => {
      const open = (c) => {
        c.moveFocus(place - c.focus);
        c.nextCandidate(0);
      };
      const selector = place === focus ? "span.segment.focused" : "span.segment";
      return h(selector, { onclick: () => this.#act(open) }, candidates[index]);
    });
  }

  #list({ listing, segment, suggestions, suggested }) {
    if (listing) {
      const { candidates, index } = segment;
      const first = index - (index % PAGE_SIZE);
      const page = candidates.slice(first, first + PAGE_SIZE);
      const rows = page.map((text, place) => [h("span.number", place + 1), text]);
      const turn = (step, label, sign) => {
        const onclick = () => this.#act((c) => c.turnPage(step));
        return h("button.quiet", { tabindex: -1, "aria-label": label, onclick }, sign);
      };
      const position = `${index + 1} / ${candidates.length}`;
      return [
        this.#options(t("Candidates"), rows, index - first, (c, place) => c.pick(place)),
        h("footer", turn(-1, t("Previous page"), "‹"), position, turn(1, t("Next page"), "›")),
      ];
    }
    if (!suggestions.length) return null;
    const take = (c, place, editor) => {
      c.nextSuggestion(place - c.suggested);
      return editor.confirm();
    };
    const rows = suggestions.map(({ text }) => text);
    return [
      this.#options(t("Suggestions"), rows, suggested, take),
      h("footer", t("Tab to choose")),
    ];
  }

  #options(label, rows, current, choose) {
    const options = rows.map((row, place) => {
      const onclick = () => this.#act((c, editor) => choose(c, place, editor));
      const state = { id: `candidate-${place}`, "aria-selected": String(place === current) };
      return h("li", { role: "option", onclick, ...state }, row);
    });
    return h("ul", { role: "listbox", lang: "ja", "aria-label": label }, options);
  }

  #placeWindow(anchor) {
    const frame = this.element.getBoundingClientRect();
    const line = [...anchor.getClientRects()].at(-1);
    if (!line) return;
    const furthest = frame.width - this.#window.offsetWidth;
    this.#window.style.left = `${Math.max(0, Math.min(line.left - frame.left, furthest))}px`;
    this.#window.style.top = `${line.bottom - frame.top}px`;
  }
}

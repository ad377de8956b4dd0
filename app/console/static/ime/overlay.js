// Draws a composition in its place in the text, with the candidate window under it, and tells
// assistive technology of both. Nothing is in the page between compositions.

import { fill, h } from "../ui/dom.js";
import { PAGE_SIZE } from "./composition.js";
import { labels } from "./labels.js";
import { Mirror } from "./mirror.js";
import { RichField } from "./rich-field.js";
import { Spot } from "./spot.js";
import { adoptStyles } from "./styles.js";

const GAP = 4;
const MIN_HEIGHT = 100;

export class Overlay {
  #field;
  #act;
  #text;
  #id = `najimi-${Math.random().toString(36).slice(2)}`;
  #window = h("najimi-window");
  #spoken = h("najimi-spoken", { lang: "ja", "aria-live": "polite" });
  #layer;

  /** `act(action)` runs an action of the kind that keys have. */
  constructor(field, act) {
    [this.#field, this.#act] = [field, act];
    this.#text = field instanceof RichField ? new Spot(field) : new Mirror(field);
    const keepFocus = (event) => event.preventDefault();
    const parts = [this.#text.element, this.#window, this.#spoken];
    // As a popover it is above everything, and no ancestor clips or moves it.
    this.#layer = h(
      "najimi-layer",
      { popover: "manual", role: "region", onmousedown: keepFocus },
      parts,
    );
  }

  /** `ahead` is what has been typed while `waiting` for the server. */
  draw(composition, { ahead, waiting, failed, hasKeyboard }) {
    const buttons = composition?.segments && !hasKeyboard && this.#resizeButtons();
    fill(this.#window, buttons, composition && this.#content(composition, failed));
    const [{ role }, list] = [this.#field, this.#window.querySelector("[role=listbox]")];
    this.#field.setAttributes({
      role,
      "aria-autocomplete": "list",
      "aria-expanded": role === "combobox" ? list !== null : null,
      "aria-controls": list?.id ?? null,
      "aria-activedescendant": this.#window.querySelector("[aria-selected=true]")?.id ?? null,
      "aria-busy": waiting,
      "data-najimi-composing": composition && this.#text.element.localName,
    });
    if (!composition) return this.#layer.remove();
    if (!this.#layer.isConnected) this.#open();
    const inline = h("najimi-composition", this.#inline(composition));
    this.#text.show([inline, ahead && h("najimi-ahead", ahead)]);
    const spoken = failed ? labels().failed : composition.text;
    if (this.#spoken.textContent !== spoken) this.#spoken.textContent = spoken;
    this.follow();
    const chosen = this.#window.querySelector("[aria-selected=true]");
    if (chosen) this.#window.scrollTop = chosen.offsetTop - this.#window.clientHeight / 2;
  }

  /** Keeps to the field, which the page may move at any time. */
  follow() {
    if (!this.#layer.isConnected) return;
    const anchor = this.#layer.querySelector("najimi-composition");
    const focused = anchor.querySelector("[data-focused]");
    this.#text.follow(anchor.querySelector("najimi-caret") ?? focused ?? anchor);
    const line = [...(focused ?? anchor).getClientRects()].at(-1);
    if (!line) return;
    const { offsetWidth: width, offsetHeight, scrollHeight, style } = this.#window;
    const box = this.#field.element.getBoundingClientRect();
    const { top, bottom } = this.#field.isMultiline
      ? (focused ?? anchor).getBoundingClientRect()
      : box;
    const furthest = document.documentElement.clientWidth - width - GAP;
    // A phone's keyboard covers what is below the visual viewport.
    const { offsetTop, height: visible } = visualViewport;
    const [above, below] = [top - offsetTop - 2 * GAP, offsetTop + visible - bottom - 2 * GAP];
    const goesAbove = scrollHeight > below && above > below;
    const room = Math.max(goesAbove ? above : below, MIN_HEIGHT);
    const height = Math.min(offsetHeight, room);
    style.maxHeight = `${room}px`;
    style.left = `${Math.max(0, Math.min(Math.max(line.left, box.left), furthest))}px`;
    style.top = `${goesAbove ? top - GAP - height : bottom + GAP}px`;
  }

  #open() {
    const { element } = this.#field;
    if (!element.isConnected) return;
    const root = element.getRootNode();
    adoptStyles(root);
    // Outside a modal dialog nothing can be clicked, and ARIA's ids do not leave a shadow tree.
    const home = element.closest("dialog, [role=dialog], [popover]") ?? root.body ?? root;
    home.append(this.#layer);
    this.#layer.ariaLabel = labels().name;
    this.#layer.showPopover();
  }

  #inline({ segments, focus, left, right, isChosen, text }) {
    if (!segments) return h("najimi-reading", isChosen ? text : [left, h("najimi-caret"), right]);
    return segments.map(({ candidates, index, corrections }, place) => {
      const open = (c) => {
        c.moveFocus(place - c.focus);
        c.nextCandidate(0);
      };
      const state = {
        "data-focused": place === focus,
        "data-corrected": corrections.has(candidates[index]),
      };
      return h("najimi-segment", { ...state, onclick: () => this.#act(open) }, candidates[index]);
    });
  }

  #content({ listing, segment, segments, suggestions, suggested }, failed) {
    if (failed) return h("najimi-note", labels().failed);
    if (listing) return this.#candidates(segment);
    if (segments) {
      const meant = segments.map(({ candidates, index, corrections }) =>
        corrections.get(candidates[index]),
      );
      return meant.filter(Boolean).map((reading) => h("najimi-note", correctionMark(reading)));
    }
    if (!suggestions.length) return null;
    const take = (c, place, editor) => {
      c.nextSuggestion(place - c.suggested);
      return editor.confirm();
    };
    const rows = suggestions.map(({ text }) => text);
    return [
      this.#options(labels().suggestions, rows, suggested, take),
      h("najimi-footer", labels().tab),
    ];
  }

  /** What Shift and the arrows do, for those who have no such keys. */
  #resizeButtons() {
    const button = (step, label) => {
      const onclick = () => this.#act((c) => c.segments && c.resize(step));
      return h("najimi-button", { role: "button", onclick }, label);
    };
    return h("najimi-buttons", button(-1, labels().shorter), button(1, labels().longer));
  }

  #candidates({ candidates, index, corrections }) {
    const first = index - (index % PAGE_SIZE);
    const rows = candidates
      .slice(first, first + PAGE_SIZE)
      .map((text, place) => [
        h("najimi-number", { "aria-hidden": "true" }, place + 1),
        text,
        corrections.has(text) && h("najimi-mark", correctionMark(corrections.get(text))),
      ]);
    const turn = (step, sign) =>
      h("najimi-turn", { onclick: () => this.#act((c) => c.segments && c.turnPage(step)) }, sign);
    const position = `${index + 1} / ${candidates.length}`;
    const pick = (c, place) => c.segments && c.pick(place);
    return [
      this.#options(labels().candidates, rows, index - first, pick, first, candidates.length),
      // The keyboard has PageUp and PageDown, and each option tells its own position.
      h("najimi-footer", { "aria-hidden": "true" }, turn(-1, "‹"), position, turn(1, "›")),
    ];
  }

  #options(label, rows, current, choose, first = 0, count = rows.length) {
    const options = rows.map((row, place) => {
      const attributes = {
        role: "option",
        id: `${this.#id}-${first + place}`,
        "aria-selected": String(place === current),
        "aria-posinset": first + place + 1,
        "aria-setsize": count,
        onclick: () => this.#act((c, editor) => choose(c, place, editor)),
      };
      return h("najimi-option", attributes, row);
    });
    const list = { role: "listbox", id: this.#id, lang: "ja", "aria-label": label };
    return h("najimi-list", list, options);
  }
}

const correctionMark = (reading) => `${labels().correction}: ${reading}`;

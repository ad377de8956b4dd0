// A text area with an input method in it.
//
// The text area holds only confirmed text, so selection, undo, pasting and the system's own input
// method work as they always do. The composition is drawn on a layer above it.

import { t } from "../language.js";
import { h } from "../ui/dom.js";
import { Composition } from "./composition.js";
import { actionFor, isBound, isCharacter, keyName } from "./keys.js";
import { Overlay } from "./overlay.js";

const CONTEXT_LENGTH = 40;
const HANDLED_BY_SYSTEM = 229;
const UNCONVERTED = /[ぁ-ゖー、。]+$|[A-Za-z'-]+$/;
// A key that waited its turn may find the composition gone, and then writes what it usually does.
const PLAIN_TEXT = { Enter: "\n", Space: "\u3000", "Shift+Space": " " };

export class Editor {
  enabled = true;
  #composition = null;
  #queue = Promise.resolve();
  #waiting = 0;
  #romaji;
  #session;
  #overlay;

  /** `session` has divide, suggest, readingOf, confirmed, showReading and showError. */
  constructor(romaji, session) {
    [this.#romaji, this.#session] = [romaji, session];
    this.area = h("textarea", {
      lang: "ja",
      spellcheck: "false",
      autocapitalize: "off",
      autofocus: true,
      "aria-label": t("Text"),
      placeholder: t("Type romaji, such as kyouhaiitenki, then press Space."),
      onkeydown: (event) => this.#onKey(event),
      onblur: () => document.activeElement !== this.area && this.#leave(),
    });
    for (const type of ["pointerdown", "compositionstart", "paste", "cut"]) {
      this.area.addEventListener(type, () => this.#leave());
    }
    // An on-screen keyboard may insert text with no key that can be told.
    this.area.addEventListener("beforeinput", () => this.#leave());
    this.area.addEventListener("input", () => this.#draw());
    this.#overlay = new Overlay(this.area, (action) => this.#enqueue(() => this.#apply(action)));
    this.element = h("div.editor", this.area, this.#overlay.element);
  }

  set text(text) {
    this.area.value = text;
    this.#draw();
  }

  /** Keys wait their turn, so that typing ahead of the server loses and reorders nothing. */
  #press(key) {
    this.#enqueue(() => this.#handle(key));
  }

  /** Converts the composition, or else the selection, or else the kana before the cursor. */
  convert() {
    this.area.focus();
    this.#enqueue(() => (this.#composition ? this.#handle("Space") : this.#convertText()));
  }

  finish() {
    this.#enqueue(() => this.#composition && this.confirm());
  }

  /** Offers a reading on a line of its own, in place of any composition. */
  offer(reading) {
    this.area.focus();
    this.#enqueue(() => {
      this.#composition = null;
      this.area.selectionStart = this.area.value.length;
      if (/[^\n]$/.test(this.area.value)) this.#insert("\n");
      return this.#convertReading(reading);
    });
  }

  type(key) {
    if (this.#composition?.isChosen) this.confirm();
    if (this.#composition || this.enabled) (this.#composition ?? this.#begin()).type(key);
    else this.#insert(key);
  }

  confirm() {
    const composition = this.#composition;
    this.#leave();
    if (composition.isChosen) this.#session.confirmed(composition);
  }

  #onKey(event) {
    if (event.isComposing || event.keyCode === HANDLED_BY_SYSTEM) return;
    const key = keyName(event);
    const selecting = this.area.selectionStart < this.area.selectionEnd;
    const active = this.#composition || this.#waiting;
    const converts = event.key === "Convert" || (this.enabled && selecting && key === "Space");
    const writes = this.enabled && (isCharacter(key) || key === "Space");
    if (!active && converts) this.convert();
    else if (active ? isBound(key) : writes) this.#press(key);
    else return;
    event.preventDefault();
  }

  #handle(key) {
    if (this.#composition) return this.#apply(actionFor(key, this.#composition));
    if (isCharacter(key)) return this.type(key);
    if (key in PLAIN_TEXT) return this.#insert(PLAIN_TEXT[key]);
    return (
      key === "Backspace" && document.activeElement === this.area && document.execCommand("delete")
    );
  }

  #apply(action) {
    return this.#composition && action?.(this.#composition, this);
  }

  #enqueue(step) {
    this.#waiting++;
    this.element.ariaBusy = "true";
    this.#queue = this.#queue
      .then(step)
      .catch((error) => this.#session.showError(error))
      .then(() => {
        this.#waiting--;
        if (!this.#composition?.reading) this.#composition = null;
        this.#draw();
        if (this.#composition) this.#lookAhead(this.#composition);
      });
  }

  async #lookAhead(composition) {
    const { left, right, context, reading, isChosen, suggestions } = composition;
    this.#session.showReading(reading, context);
    if (isChosen || right || suggestions.length) return;
    const found = await this.#session.suggest(left, context);
    if (composition.left !== left || composition.right || composition.isChosen) return;
    composition.suggestions = found;
    this.#draw();
  }

  async #convertText() {
    const { value, selectionStart: start, selectionEnd: end } = this.area;
    const text = start < end ? value.slice(start, end) : UNCONVERTED.exec(value.slice(0, end))?.[0];
    if (!text?.trim()) return;
    this.area.setSelectionRange(end - text.length, end);
    const isRomaji = /^[!-~]+$/.test(text);
    const typed = () => this.#romaji.read(text.toLowerCase());
    await this.#convertReading(isRomaji ? typed() : await this.#session.readingOf(text));
  }

  #convertReading(reading) {
    this.#begin().edit(reading, "");
    return this.#composition.convert();
  }

  #begin() {
    const line = this.area.value.slice(0, this.area.selectionStart).split("\n").at(-1);
    const context = [...line].slice(-CONTEXT_LENGTH).join("");
    const divide = (...request) => this.#session.divide(...request);
    return (this.#composition = new Composition(this.#romaji, divide, context));
  }

  /** Keeps what is showing. Only `confirm` teaches: leaving is not a choice. */
  #leave() {
    const text = this.#composition?.text;
    this.#composition = null;
    if (text) this.#insert(text);
  }

  #insert(text) {
    // Only this command keeps the browser's undo history, and it needs the focus.
    if (document.activeElement !== this.area || !document.execCommand("insertText", false, text)) {
      this.area.setRangeText(text, this.area.selectionStart, this.area.selectionEnd, "end");
    }
    this.#draw();
  }

  #draw() {
    this.element.classList.toggle("composing", this.#composition !== null);
    this.element.ariaBusy = String(this.#waiting > 0);
    this.#overlay.draw(this.#composition);
  }
}

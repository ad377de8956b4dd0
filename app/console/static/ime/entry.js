// Text that reached the field without passing through the input method, as from a phone's
// keyboard. Convert takes all of it, and none of what was there before.

import { Reading } from "./reading.js";

// Kanji or katakana show that the keyboard has converted it, and a new line confirms it.
const SETTLED = /[\p{Script=Han}ァ-ヺ\n\ufffc]/u;
// Of text that a script put there. Kana after a kanji may be its ending, so those are left.
const UNCONVERTED = /(?<![\p{Script=Han}ぁ-ゖァ-ヺー])[ぁ-ゖー、。]+$|[A-Za-z'-]+$/u;

export class Entry {
  #field;
  #around = null; // The field's text on both sides of the entry.
  #isComposing = false;

  constructor(field) {
    this.#field = field;
  }

  /** Whether unconverted kana of the entry are just before the cursor. */
  get hasKana() {
    if (this.#text === null) return false;
    const text = this.#field.parts.before.slice(this.#around.before.length);
    return /[ぁ-ゖ]/.test(text) && !SETTLED.test(text);
  }

  /** Text is about to go in at the cursor. */
  extend() {
    const text = this.#text;
    if (text === null || SETTLED.test(text)) this.#around = this.#field.parts;
    else this.#around = { ...this.#around }; // So that a restart that is still to finish does not.
  }

  /** All that is in the field is confirmed. */
  restart() {
    const around = (this.#around = this.#field.parts);
    this.#field.redrawn?.then(() => this.#around === around && (this.#around = this.#field.parts));
  }

  hear({ type, isComposing }) {
    if (type === "compositionstart" || (type === "beforeinput" && !isComposing)) this.extend();
    if (type === "input" && this.#around && this.#text === null) this.extend();
    if (type.startsWith("composition")) this.#isComposing = type === "compositionstart";
  }

  /** Selects it, unless the user has selected something. Gives whether it did. */
  select() {
    const { element } = this.#field;
    if (this.#isComposing) {
      element.blur(); // Nothing else makes the keyboard let go of the text that it underlines.
      element.focus();
    }
    const { before, selected } = this.#field.parts;
    if (selected) return false;
    const text = this.#isIntact ? this.#text : UNCONVERTED.exec(before)?.[0];
    if (!text || SETTLED.test(text)) return false;
    const start = this.#isIntact ? this.#around.before.length : before.length - text.length;
    this.#field.select(start, start + text.length);
    return true;
  }

  get #isIntact() {
    if (!this.#around) return false;
    const { before, selected, after } = this.#field.parts;
    const [all, around] = [before + selected + after, this.#around];
    return all.startsWith(around.before) && all.slice(around.before.length).endsWith(around.after);
  }

  /** Null if the cursor has left it, or the text around it has changed. */
  get #text() {
    if (!this.#around) return null;
    const { before, selected, after } = this.#field.parts;
    if (!before.startsWith(this.#around.before) || !after.endsWith(this.#around.after)) return null;
    const all = before + selected + after;
    return all.slice(this.#around.before.length, all.length - this.#around.after.length);
  }
}

/** For text with no kanji: romaji, or kana with whatever was entered among them. */
export function enteredReading(text) {
  if (/[^!-~]/.test(text)) return new Reading(text.replace(/(?<=\p{Nd})ー(?=\p{Nd})/gu, "-"));
  // A phone's keyboard starts a sentence with a capital.
  const lowered = Reading.typed(text.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase()));
  return /[A-Za-z]/.test(lowered.text) ? Reading.typed(text) : lowered;
}

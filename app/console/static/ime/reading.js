// A reading with a cursor. It remembers the keys behind each syllable, however it is edited.
//
// A later key can change what earlier ones meant, as the `.c` of a mail address does, so each key
// has the pieces read again, back to the last that is `closed`.

import { piecesOf, spelling } from "./romaji.js";

const LEFT_OVER = /^[a-z]{1,2}$/; // Consonants that found no vowel.

const joined = (pieces, part) => pieces.map((piece) => piece[part]).join("");
const closing = (pieces) => pieces.map((p, at) => (pieces[at + 1] ? p : { ...p, closed: true }));

export const lengthOf = (text) => [...text].length;

export class Reading {
  #left;
  #right = [];

  /** `text` is what came without keys, as from a phone's keyboard. */
  constructor(text = "") {
    this.#left = text ? [{ keys: text, text, closed: true }] : [];
  }

  static typed(keys) {
    const reading = new Reading();
    for (const key of keys) reading.type(key);
    return reading;
  }

  get left() {
    return joined(this.#left, "text");
  }

  get right() {
    return joined(this.#right, "text");
  }

  get text() {
    return joined(this.#pieces, "text");
  }

  /** Of the characters from `start` to `end`: their keys, and whether those spell no Japanese. */
  keysBetween(start = 0, end = Infinity) {
    const [, pieces] = cutAt(cutAt(this.#pieces, end)[0], start);
    const leavesLetters = pieces.some(({ text }) => LEFT_OVER.test(text));
    return { keys: joined(pieces, "keys"), leavesLetters };
  }

  type(key) {
    // The っ that deleting the `t` of っt leaves must not turn back into a `t`.
    const last = this.#left.at(-1);
    if (this.#isEdited && last.keys !== last.text) this.#left = closing(this.#left);
    this.#left = this.#readAgain(key);
  }

  /** The next key starts a syllable, and is not part of any Latin text before it. */
  close() {
    this.#left = closing(this.#finished);
  }

  moveCursor(step) {
    const cursor = lengthOf(joined(this.#finished, "text")) + step;
    [this.#left, this.#right] = cutAt(this.#pieces, cursor);
    if (step === Infinity) this.close();
  }

  deleteBackwards() {
    [this.#left] = cutAt(this.#left, lengthOf(this.left) - 1);
  }

  deleteForwards() {
    [, this.#right] = cutAt(this.#right, 1);
  }

  get #pieces() {
    return [...this.#finished, ...this.#right];
  }

  get #finished() {
    return this.#isEdited ? this.#left : this.#readAgain("", { finished: true });
  }

  /** Whether the keys that are left would be read otherwise than they show. */
  get #isEdited() {
    return joined(this.#readAgain(""), "text") !== this.left;
  }

  #readAgain(key, options) {
    const open = this.#left.findLastIndex(({ closed }) => closed) + 1;
    const keys = joined(this.#left.slice(open), "keys") + key;
    return [...this.#left.slice(0, open), ...piecesOf(keys, options)];
  }
}

/** The pieces before and after that many characters. */
function cutAt(pieces, offset) {
  const [before, after] = [[], []];
  for (const piece of pieces) {
    const characters = [...piece.text];
    if (offset >= characters.length) before.push(piece);
    else if (offset <= 0) after.push(piece);
    else {
      before.push(partOf(piece, characters.slice(0, offset).join("")));
      after.push({ ...partOf(piece, characters.slice(offset).join("")), closed: piece.closed });
    }
    offset -= characters.length;
  }
  return [before, after];
}

function partOf(piece, text) {
  if (piece.keys !== piece.text) return { keys: spelling(text), text };
  return { keys: text, text, closed: /[^!-~]/.test(text) };
}

// The text being typed, from the first key to its confirmation. It knows nothing of the page.
//
// It is either a reading with a cursor (`left`, `right`), or, once converted, `segments`.

import { fullWidth } from "./scripts.js";

export const PAGE_SIZE = 9;

const textOf = (segments) => segments.map((s) => s.candidates[s.index]).join("");
const readingOf = (segments) => segments.map((segment) => segment.reading).join("");
// A corrected slip is learned under the reading that was meant, or it would become a word.
const meantBy = (s) => s.corrections.get(s.candidates[s.index]) ?? s.reading;

export class Composition {
  left = "";
  right = "";
  segments = null;
  focus = 0;
  listing = false;
  suggestions = [];
  suggested = -1;
  #keys = ""; // As typed, for F9 and F10. Null once the reading has been edited.
  #romaji;
  #divide;

  /** `divide(reading, context, boundaries)` resolves with segments, as the API gives them. */
  constructor(romaji, divide, context) {
    [this.#romaji, this.#divide, this.context] = [romaji, divide, context];
  }

  get segment() {
    return this.segments?.[this.focus];
  }

  get reading() {
    if (this.segments) return readingOf(this.segments);
    return this.suggestions[this.suggested]?.reading ?? this.#romaji.finish(this.left) + this.right;
  }

  get text() {
    if (this.segments) return textOf(this.segments);
    return this.suggestions[this.suggested]?.text ?? this.reading;
  }

  /** What feedback is given. */
  get choice() {
    const reading = this.segments?.map(meantBy).join("") ?? this.reading;
    return { reading, text: this.text, context: this.context };
  }

  /** Whether the text is a choice, and not just the kana as typed. */
  get isChosen() {
    return this.segments !== null || this.suggested >= 0;
  }

  type(key) {
    const keys = this.#keys === null ? null : this.#keys + key;
    this.edit(this.#romaji.type(this.left, key), this.right);
    this.#keys = keys;
  }

  edit(left, right) {
    Object.assign(this, { left, right, suggestions: [], suggested: -1 });
    this.#keys = null;
  }

  moveCursor(step) {
    const left = [...this.#romaji.finish(this.left)];
    const all = [...left, ...this.right];
    const cursor = Math.max(0, left.length + step);
    this.edit(all.slice(0, cursor).join(""), all.slice(cursor).join(""));
  }

  deleteBackwards() {
    this.edit([...this.left].slice(0, -1).join(""), this.right);
  }

  deleteForwards() {
    this.edit(this.left, [...this.right].slice(1).join(""));
  }

  async convert() {
    this.segments = await this.#segmentsOf(this.reading, this.context, []);
    Object.assign(this, { focus: 0, listing: false, suggestions: [], suggested: -1 });
  }

  backToReading() {
    Object.assign(this, { left: this.reading, right: "", segments: null, listing: false });
  }

  moveFocus(step) {
    this.focus = Math.max(0, Math.min(this.segments.length - 1, this.focus + step));
    this.listing = false;
  }

  /** The segments before the focus stay as they are, and become the context of the rest. */
  async resize(step) {
    const kept = this.segments.slice(0, this.focus);
    const rest = readingOf(this.segments.slice(this.focus));
    const length = [...this.segment.reading].length + step;
    if (length < 1 || length > [...rest].length) return;
    const divided = await this.#segmentsOf(rest, this.context + textOf(kept), [length]);
    Object.assign(this, { segments: [...kept, ...divided], listing: false });
  }

  nextCandidate(step) {
    const count = this.segment.candidates.length;
    this.segment.index = (this.segment.index + step + count) % count;
    this.listing = true;
  }

  turnPage(step) {
    const pages = Math.ceil(this.segment.candidates.length / PAGE_SIZE);
    const page = Math.floor(this.segment.index / PAGE_SIZE);
    this.segment.index = ((page + step + pages) % pages) * PAGE_SIZE;
    this.listing = true;
  }

  /** `place` counts from 0 on the page that is showing. */
  pick(place) {
    const index = this.segment.index - (this.segment.index % PAGE_SIZE) + place;
    if (index >= this.segment.candidates.length) return;
    this.segment.index = index;
    this.listing = false;
  }

  nextSuggestion(step) {
    const count = this.suggestions.length + 1; // One more for the reading itself.
    this.suggested = ((this.suggested + 1 + step + count) % count) - 1;
  }

  /** Writes the focused segment, or the whole of an unconverted reading, as `spell` gives it. */
  respell(spell) {
    this.segments ??= [{ reading: this.reading, candidates: [], corrections: new Map(), index: 0 }];
    this.moveFocus(0);
    const { reading, candidates } = this.segment;
    const text = spell(reading);
    if (!candidates.includes(text)) candidates.push(text);
    this.segment.index = candidates.indexOf(text);
    Object.assign(this, { suggestions: [], suggested: -1 });
  }

  asTyped({ wide }) {
    if (!this.#keys) return;
    if (this.segments) this.backToReading();
    this.respell(() => (wide ? fullWidth(this.#keys) : this.#keys));
  }

  async #segmentsOf(reading, context, boundaries) {
    const segments = await this.#divide(reading, context, boundaries);
    return segments.map(({ reading, candidates, corrections }) => ({
      reading,
      // A user may have suppressed every spelling.
      candidates: candidates.length ? candidates : [reading],
      corrections: new Map(Object.entries(corrections ?? {})),
      index: 0,
    }));
  }
}

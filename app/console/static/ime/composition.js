// The text being typed, from the first key to its confirmation. It knows nothing of the page.
//
// It is a reading with a cursor, and, once converted, `segments`.

import { Reading, lengthOf } from "./reading.js";
import { spelling } from "./romaji.js";
import { fullWidth } from "./scripts.js";

export const PAGE_SIZE = 9;
const MAX_WORD_KEYS = 16; // More keys that leave letters over are a sentence with a slip.

const chosenOf = ({ candidates, index }) => candidates[index];
const textOf = (segments) => segments.map(chosenOf).join("");
const readingOf = (segments) => segments.map((segment) => segment.reading).join("");
// A corrected slip is learned under the reading that was meant, or it would become a word.
const meantBy = (segments) =>
  segments.map((s) => s.corrections.get(chosenOf(s)) ?? s.reading).join("");

function segmentOf({ reading, candidates = [], corrections = {} }) {
  return {
    reading,
    candidates: candidates.length ? candidates : [reading], // Every spelling may be suppressed.
    corrections: new Map(Object.entries(corrections)),
    index: 0,
  };
}

export class Composition {
  focus = 0;
  listing = false;
  suggestions = [];
  suggested = -1;
  /** Whether the reading converts as it is typed. */
  isLive = false;
  #reading;
  #divide;
  #divided = null;
  // Until the server answers, the kana stand in as one segment. If it never does, the keys that
  // were meant for the candidates fall on that, and do no harm to the reading.
  #standIn = null;
  #live = []; // The segments of the last live reply, which may be of an earlier reading.
  #offers = new Map(); // For each reading, the text that was shown first.

  /** `divide(request, signal)` resolves with segments, as the API gives them. */
  constructor(divide, context, reading = new Reading()) {
    [this.#divide, this.context, this.#reading] = [divide, context, reading];
  }

  /** The first segment also offers the keys of the whole, which then stand alone. */
  get segments() {
    const [first, second] = this.#divided ?? [];
    if (!second || chosenOf(first) !== this.#reading.keysBetween().keys) return this.#divided;
    return [{ ...first, reading: this.#reading.text }];
  }

  get segment() {
    return this.segments?.[this.focus];
  }

  /** What shows before the cursor. */
  get left() {
    return this.#withLive(this.#reading.left);
  }

  get right() {
    return this.#reading.right;
  }

  /** What has been typed before the cursor, with any half syllable. */
  get typed() {
    return this.#reading.left;
  }

  get reading() {
    return this.suggestions[this.suggested]?.reading ?? this.#reading.text;
  }

  get text() {
    if (this.segments) return textOf(this.segments);
    return this.suggestions[this.suggested]?.text ?? this.#withLive(this.reading);
  }

  get choice() {
    const reading = this.segments ? meantBy(this.segments) : this.reading;
    return { reading, text: this.text, context: this.context };
  }

  /** The first candidate that was shown for the choice's reading, if any was. */
  get offered() {
    const { reading } = this.choice;
    const suggestion = this.suggested >= 0 && this.suggestions.find((s) => s.reading === reading);
    return suggestion ? suggestion.text : this.#offers.get(reading);
  }

  /** Whether the text is a choice, and not just the kana as typed. */
  get isChosen() {
    return this.#divided !== this.#standIn || this.suggested >= 0;
  }

  get isAsTyped() {
    return !this.segments && this.text === this.#reading.text;
  }

  /** Whether live conversion has yet to see the whole reading. */
  get isBehind() {
    const applies = this.isLive && !this.segments && !this.isChosen && /[ぁ-ゖ]/.test(this.reading);
    return applies && readingOf(this.#live) !== this.reading;
  }

  /** Whether confirming it says something about the typist's words. */
  get teaches() {
    return this.isChosen || (this.isLive && readingOf(this.#live) === this.reading);
  }

  /** Whether Space came straight after a Latin word, and so may have been meant as a space. */
  get endsInLatinWord() {
    const word = /[A-Z][!-~]*$/.exec(this.reading)?.[0];
    return Boolean(word) && this.text === this.offered && this.text.endsWith(word);
  }

  type(key) {
    this.backToReading();
    this.#reading.type(key);
  }

  endLatin() {
    this.#reading.close();
  }

  moveCursor(step) {
    this.isLive = false;
    this.backToReading();
    this.#reading.moveCursor(step);
  }

  deleteBackwards() {
    this.backToReading();
    this.#reading.deleteBackwards();
  }

  deleteForwards() {
    this.backToReading();
    this.#reading.deleteForwards();
  }

  /** Leaves a suggestion, or else live conversion, or else discards the reading. */
  escape() {
    if (this.isChosen) this.suggested = -1;
    else if (this.isLive && /[ぁ-ゖ]/.test(this.reading)) this.isLive = false;
    else this.#reading = new Reading();
  }

  async convert() {
    this.#divided = this.#standIn = this.#asOneSegment();
    const divided = await this.#divide({ text: this.reading, context: this.context });
    // The server reads katakana as hiragana, and joins voicing marks.
    if (readingOf(divided) !== this.reading) this.#reading = new Reading(readingOf(divided));
    [this.#divided, this.#standIn] = [this.#withKeys([], divided), null];
    this.#noteOffer(this.#divided);
  }

  /** A reply shows only for as much as is still the beginning of the reading. */
  async convertLive(text, signal) {
    const request = { text, context: this.context, typos: false, segment_candidates: 1 };
    const live = (await this.#divide(request, signal)).map(segmentOf);
    if (readingOf(this.#live) === this.reading) return; // A later request was answered first.
    this.#live = live;
    if (text === this.reading && !this.segments) this.#noteOffer(live);
  }

  backToReading() {
    [this.#divided, this.#standIn] = [null, null];
    Object.assign(this, { focus: 0, listing: false, suggestions: [], suggested: -1 });
  }

  backToKana() {
    this.isLive = false;
    this.backToReading();
  }

  /** For when the server will not answer. */
  stopWaiting() {
    if (this.#standIn) this.backToReading();
  }

  moveFocus(step) {
    this.focus = Math.max(0, Math.min(this.segments.length - 1, this.focus + step));
    this.listing = false;
  }

  /** The segments before the focus stay as they are, and become the context of the rest. */
  async resize(step) {
    const kept = this.segments.slice(0, this.focus);
    const text = readingOf(this.segments.slice(this.focus));
    const length = lengthOf(this.segment.reading) + step;
    if (length < 1 || length > lengthOf(text)) return;
    this.listing = false;
    const request = { text, context: this.context + textOf(kept), boundaries: [length] };
    this.#divided = this.#withKeys(kept, await this.#divide(request));
  }

  nextCandidate(step) {
    const { index, candidates } = this.segment;
    this.#choose((index + step + candidates.length) % candidates.length, { listing: true });
  }

  turnPage(step) {
    const pages = Math.ceil(this.segment.candidates.length / PAGE_SIZE);
    const page = Math.floor(this.segment.index / PAGE_SIZE);
    this.#choose(((page + step + pages) % pages) * PAGE_SIZE, { listing: true });
  }

  /** `place` counts from 0 on the page that is showing. */
  pick(place) {
    const index = this.segment.index - (this.segment.index % PAGE_SIZE) + place;
    if (index < this.segment.candidates.length) this.#choose(index, { listing: false });
    else if (this.#standIn) this.listing = false;
  }

  nextSuggestion(step) {
    const count = this.suggestions.length + 1; // One more for the reading itself.
    this.suggested = ((this.suggested + 1 + step + count) % count) - 1;
  }

  /** Writes the focused segment, or the whole of an unconverted reading, as `spell` gives it. */
  respell(spell) {
    [this.#divided, this.#standIn] = [this.segments ?? this.#asOneSegment(), null];
    const { reading, candidates } = this.segment;
    const text = spell(reading);
    if (!candidates.includes(text)) candidates.push(text);
    this.#choose(candidates.indexOf(text), { listing: false });
  }

  /** The same with its keys. Each further time gives another case, as in other input methods. */
  asTyped({ wide }) {
    this.respell((reading) => {
      const start = lengthOf(readingOf(this.segments.slice(0, this.focus)));
      const keys = spelling(this.#reading.keysBetween(start, start + lengthOf(reading)).keys);
      const [upper, lower] = [keys.toUpperCase(), keys.toLowerCase()];
      const cases = [...new Set([keys, upper, upper[0] + lower.slice(1), lower])];
      const texts = wide ? cases.map(fullWidth) : cases;
      const { segment } = this;
      const next = segment.wasSpelt ? texts.indexOf(chosenOf(segment)) + 1 : 0;
      segment.wasSpelt = true;
      return texts[next % texts.length];
    });
  }

  #choose(index, { listing }) {
    this.#divided[this.focus].index = index;
    this.listing = listing;
  }

  #asOneSegment() {
    if (this.suggested >= 0) this.#reading = new Reading(this.reading);
    this.backToReading();
    this.#reading.moveCursor(Infinity);
    return [segmentOf({ reading: this.reading })];
  }

  #noteOffer(segments) {
    if (!this.#offers.has(meantBy(segments))) this.#offers.set(meantBy(segments), textOf(segments));
  }

  #withLive(reading) {
    let [text, rest] = ["", reading];
    for (const segment of this.isLive ? this.#live : []) {
      if (!rest.startsWith(segment.reading)) break;
      [text, rest] = [text + chosenOf(segment), rest.slice(segment.reading.length)];
    }
    return text + rest;
  }

  /** `kept`, then the reply's segments, each with its keys among its candidates. */
  #withKeys(kept, reply) {
    let start = lengthOf(readingOf(kept));
    const segments = reply.map(segmentOf);
    for (const segment of segments) {
      const end = start + lengthOf(segment.reading);
      offerKeys(segment, this.#reading.keysBetween(start, end));
      if (!start) offerKeys(segment, this.#reading.keysBetween());
      start = end;
    }
    return [...kept, ...segments];
  }
}

/** Last, unless they spell no Japanese. Then next after the best of what was typed. */
function offerKeys(segment, { keys, leavesLetters }) {
  if (/[^!-~]/.test(keys)) return;
  const { candidates, corrections } = segment;
  const early = corrections.has(candidates[0]) ? 2 : 1;
  const place = leavesLetters && keys.length <= MAX_WORD_KEYS ? early : candidates.length;
  segment.candidates = [...new Set(candidates.toSpliced(place, 0, keys))];
}

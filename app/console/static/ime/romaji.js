// Romaji to kana, key by key, with the server's table and its two rules: see najimi/text/romaji.py.

import { ROMAJI_TABLE } from "./romaji-table.js"; // app/console/script.py writes it.

const PUNCTUATION_IN_NUMBERS = { "。": ".", "、": ",", "・": "/" };
// As in other input methods, one capital starts a Latin word, and several are an acronym.
const LATIN_WORD = /(?<![A-Z])[A-Z][a-z]*$/;

class Romaji {
  #table;
  #pattern;

  constructor(table) {
    const keys = Object.keys(table).sort((a, b) => b.length - a.length);
    const prefixes = keys.flatMap((key) => [...key].map((_, end) => key.slice(0, end)));
    const anyOf = (texts) => texts.map((text) => text.replace(/[.?[\]]/g, "\\$&")).join("|");
    const parts = [
      "[0-9]+(?:[.,/][0-9]+)*",
      `(${anyOf(keys)})`,
      "(([bcdfghjklmpqrstvwxyz])(?=\\3)|t(?=ch))",
      `(?:${anyOf([...new Set(prefixes)].filter(Boolean))})$`,
      "(n|m(?=[bp][aiueoy]))",
    ];
    this.#table = table;
    this.#pattern = new RegExp(parts.join("|"), "g");
  }

  /** `text` after one more key. Half a syllable stays at its end as typed. */
  type(text, key) {
    if (/[a-z]/.test(key) && LATIN_WORD.test(text)) return text + key;
    if (/\d/.test(key)) text = text.replace(/(?<=\d)[。、・]$/, (m) => PUNCTUATION_IN_NUMBERS[m]);
    const open = LATIN_WORD.test(text) ? "" : text.match(/[a-z0-9.,/']*$/)[0];
    return text.slice(0, text.length - open.length) + this.#toKana(open + key);
  }

  /** A last `n` can no longer become な. */
  finish(text) {
    return LATIN_WORD.test(text) ? text : text.replace(/n$/, "ん");
  }

  read(keys) {
    return this.finish([...keys].reduce((text, key) => this.type(text, key), ""));
  }

  #toKana(keys) {
    return keys.replace(this.#pattern, (found, syllable, doubled, _, nasal) => {
      if (syllable) return this.#table[syllable];
      if (doubled) return "っ";
      return nasal ? "ん" : found;
    });
  }
}

export const romaji = new Romaji(ROMAJI_TABLE);

// Romaji to kana and back, by the server's own table and pattern: see najimi/text/romaji.py.

import { ROMAJI } from "./romaji-rules.js"; // app/console/script.py writes it.

const PIECE = new RegExp(ROMAJI.pattern, "g");
// Reversed, so that the table's first spelling of each kana is the one that is kept.
const SPELLINGS = new Map(
  Object.entries(ROMAJI.table)
    .map(([keys, kana]) => [kana, keys])
    .reverse(),
);

/** Each is a syllable, or a stretch that stays as typed. A last `n` waits until `finished`. */
export function piecesOf(keys, { finished = false } = {}) {
  return [...(finished ? keys + ROMAJI.shift : keys).matchAll(PIECE)].map(({ 0: keys, groups }) => {
    if (groups.syllable) return { keys, text: ROMAJI.table[keys] };
    if (groups.doubled) return { keys, text: "っ" };
    return { keys, text: groups.nasal ? "ん" : keys };
  });
}

/** Keys that would have typed the text. */
export function spelling(text) {
  const spell = (kana) =>
    SPELLINGS.get(kana) ?? [...kana].map((k) => SPELLINGS.get(k) ?? k).join("");
  return text
    .replace(/[^!-~っ][ぁぃぅぇぉゃゅょ]?/gu, spell)
    .replace(/っ(?=([bcdfghjkmprstvwyz]))/g, "$1")
    .replace(/っ/g, spell);
}

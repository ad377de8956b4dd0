// What each key does in each state, as in Microsoft IME and Mozc. An action gets the composition
// and the editor.

import { halfWidthKatakana, katakana } from "./scripts.js";

const ALIASES = {
  " ": "Space",
  Convert: "Space",
  NonConvert: "F7",
  "Ctrl+u": "F6",
  "Ctrl+i": "F7",
  "Ctrl+o": "F8",
};

const ALWAYS = {
  Enter: (_, editor) => editor.enter(),
  F6: (c) => c.respell((reading) => reading),
  F7: (c) => c.respell(katakana),
  F8: (c) => c.respell(halfWidthKatakana),
  F9: (c) => c.asTyped({ wide: true }),
  F10: (c) => c.asTyped({ wide: false }),
};

const READING = {
  ...ALWAYS,
  Space: (c) => c.convert(),
  "Shift+Space": (c) => c.convert(),
  ArrowDown: (c) => (c.suggestions.length ? c.nextSuggestion(1) : c.convert()),
  ArrowUp: (c) => c.nextSuggestion(-1),
  Tab: (c) => c.nextSuggestion(1),
  "Shift+Tab": (c) => c.nextSuggestion(-1),
  ArrowLeft: (c) => c.moveCursor(-1),
  ArrowRight: (c) => c.moveCursor(1),
  Home: (c) => c.moveCursor(-Infinity),
  End: (c) => c.moveCursor(Infinity),
  Backspace: (c) => c.deleteBackwards(),
  Delete: (c) => c.deleteForwards(),
  Escape: (c) => c.escape(),
};

const CONVERTED = {
  ...ALWAYS,
  Space: (c) => c.nextCandidate(1),
  "Shift+Space": (c) => c.nextCandidate(-1),
  ArrowDown: (c) => c.nextCandidate(1),
  ArrowUp: (c) => c.nextCandidate(-1),
  Tab: (c) => c.nextCandidate(1),
  "Shift+Tab": (c) => c.nextCandidate(-1),
  PageDown: (c) => c.turnPage(1),
  PageUp: (c) => c.turnPage(-1),
  "Shift+ArrowDown": (c) => c.turnPage(1),
  "Shift+ArrowUp": (c) => c.turnPage(-1),
  ArrowLeft: (c) => c.moveFocus(-1),
  ArrowRight: (c) => c.moveFocus(1),
  Home: (c) => c.moveFocus(-Infinity),
  End: (c) => c.moveFocus(Infinity),
  "Shift+ArrowLeft": (c) => c.resize(-1),
  "Shift+ArrowRight": (c) => c.resize(1),
  Backspace: (c) => c.backToKana(),
  Escape: (c) => (c.listing ? c.moveFocus(0) : c.backToKana()),
};

export const isCharacter = (key) => /^[!-~]$/.test(key);

export const isModifier = (key) => /^(Shift|Control|Alt|AltGraph|Meta|CapsLock|Fn)$/.test(key);

/** Whether some state has a use for the key. */
export const isBound = (key) => isCharacter(key) || key in READING || key in CONVERTED;

/** Whether the keys behind a conversion only lead back to its kana, so that it need not be awaited. */
export const cancelsConversion = (keys) => /^((Space )+Escape )?Escape$/.test(keys.join(" "));

/** A character stands for itself, and any other key has a name such as "Shift+ArrowLeft". */
export function keyName(event) {
  const typesSymbol = event.getModifierState("AltGraph");
  if (!typesSymbol && (event.metaKey || event.altKey)) return "";
  const pressed = event.ctrlKey && !typesSymbol ? `Ctrl+${event.key}` : event.key;
  const key = ALIASES[pressed] ?? pressed;
  const shifted = `Shift+${key}`;
  return event.shiftKey && shifted in CONVERTED ? shifted : key;
}

export function actionFor(key, composition) {
  if (composition.listing && /^[1-9]$/.test(key)) return (c) => c.pick(key - 1);
  if (isCharacter(key)) return (_, editor) => editor.type(key);
  return (composition.segments ? CONVERTED : READING)[key];
}

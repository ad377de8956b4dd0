// The console's words. The code holds the English, and japanese/ maps it to Japanese.

import { ALIASES } from "./japanese/aliases.js";
import { COMMON } from "./japanese/common.js";
import { CORPORA } from "./japanese/corpora.js";
import { FIX } from "./japanese/fix.js";
import { PAGES } from "./japanese/pages.js";
import { PRIVACY } from "./japanese/privacy.js";
import { REPORTS } from "./japanese/reports.js";
import { SERVER } from "./japanese/server.js";
import { STYLE } from "./japanese/style.js";
import { recall } from "./shell/preferences.js";

const JAPANESE = {
  ...ALIASES,
  ...COMMON,
  ...CORPORA,
  ...FIX,
  ...PAGES,
  ...PRIVACY,
  ...REPORTS,
  ...STYLE,
};
const MISSING = "—";

export const language = () =>
  recall("language") || (/^ja\b/.test(navigator.language) ? "ja" : "en");

export const t = (english, values) =>
  filled((language() === "ja" && JAPANESE[english]) || english, values);

/** `{name}` stands for a value, and `{name noun}` for a count with its English noun. */
export function filled(text, values = {}) {
  return text.replace(/\{(\w+)(?: (\w+))?\}/g, (_, name, noun) => {
    const value = values?.[name];
    const shown = typeof value === "number" ? number(value) : [value].flat().join(", ");
    return noun ? `${shown} ${noun}${value === 1 ? "" : "s"}` : shown;
  });
}

/** For the remarks that are stored in English, such as a report's notes. Refusals have causes. */
export function fromServer(english) {
  const known = language() === "ja" && SERVER.find(([pattern]) => pattern.test(english));
  return known ? english.replace(...known) : english;
}

export function number(value, digits = 0, style = "decimal") {
  if (value === null) return MISSING;
  const options = { style, minimumFractionDigits: digits, maximumFractionDigits: digits };
  return value.toLocaleString(language(), options).replace("-", "−");
}

export const percent = (fraction, digits = 1) => number(fraction, digits, "percent");

export function moment(timestamp) {
  const locale = language() === "ja" ? "ja" : "en-GB";
  return new Date(timestamp).toLocaleString(locale, { dateStyle: "medium", timeStyle: "short" });
}

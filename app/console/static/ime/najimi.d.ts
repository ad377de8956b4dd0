// Types for /najimi.js. Save this beside your copy of the script, as najimi.d.ts.

export interface Options {
  /** The server. By default, the one that the script came from. */
  url?: string | URL;
  /**
   * A token from `POST /v1/tokens`, or a function that fetches one. The function is called when
   * the first token is needed, and again whenever the server refuses the last.
   */
  key?: string | (() => string | Promise<string>);
  /** Who is typing. With a user, each confirmed conversion is learned. */
  user?: string;
  /** A version's id or an alias. By default, `default`. */
  model?: string;
  /** Also offer what a mistyped reading may have meant. False by default. */
  typos?: boolean;
  /** Convert while the text is typed, so that Enter alone confirms it. False by default. */
  live?: boolean;
  /** How many milliseconds a conversion may take before the kana are left as typed: 3,000. */
  timeout?: number;
  /** While false, keys type Latin letters as usual. */
  enabled?: boolean;
}

export interface InputMethod {
  /** Changes the options that are given. */
  configure(options: Options): void;
  /**
   * Converts `reading` at the cursor. Without one, converts the composition, or else the
   * selection, or else what was entered since the last confirmation, as on a phone.
   */
  convert(reading?: string): void;
  /** Confirms the composition, as Enter does. */
  confirm(): void;
  /** Writes what has been typed into the field, and leaves the field as it was found. */
  detach(): void;
}

export interface Choice {
  reading: string;
  text: string;
  /** The text to the left, on the same line. */
  context: string;
}

export interface NajimiError extends Error {
  /** The HTTP status, or 0 if there was no answer. */
  status: number;
  /** The API's whole problem document, if it sent one. */
  problem: Record<string, unknown> | undefined;
  /** What was confirmed, if it is learning this that failed. */
  unlearned: (Choice & { user: string; offered: string | undefined }) | undefined;
  /** The API's `code`, or `unreachable`. */
  code: string;
}

/**
 * Gives an `input`, a `textarea` or an element with `contenteditable` an input method. A field that
 * is not for text, such as a password, is left alone.
 */
export function attach(element: HTMLElement, options?: Options): InputMethod;

declare global {
  /** These bubble from the field. */
  interface HTMLElementEventMap {
    /** The composition has changed. Its reading is as typed, even where a slip is corrected. */
    "najimi:compose": CustomEvent<Choice>;
    /** A conversion or a suggestion was confirmed. */
    "najimi:confirm": CustomEvent<Choice>;
    /** The server has stored a choice as feedback with this id. */
    "najimi:learn": CustomEvent<Choice & { id: string; user: string }>;
    /** A request failed. `preventDefault()` keeps it out of the browser's console. */
    "najimi:error": CustomEvent<NajimiError>;
  }
}

// Najimi's input method for a web page. najimi.d.ts describes what it offers.

import { Client } from "./client.js";
import { Editor } from "./editor.js";
import { RichField } from "./rich-field.js";
import { TextField } from "./text-field.js";

const DEFAULTS = {
  key: "",
  user: "",
  model: "",
  typos: false,
  live: false,
  timeout: 3000,
  enabled: true,
};

const attached = new WeakMap();

export function attach(element, options = {}) {
  if (!element?.matches?.("input, textarea, [contenteditable]")) {
    throw new TypeError(
      `attach() needs an <input>, a <textarea> or an element with contenteditable, and was given ${element}.`,
    );
  }
  attached.get(element)?.detach();
  const settings = { ...DEFAULTS, url: new URL(".", import.meta.url) };
  const configure = (changes) => {
    for (const [name, value] of Object.entries(changes)) {
      if (!Object.hasOwn(settings, name)) {
        throw new TypeError(
          `There is no option "${name}". Use ${Object.keys(settings).join(", ")}.`,
        );
      }
      if (value !== undefined) settings[name] = value;
    }
  };
  configure(options);
  const field = new (element.matches("input, textarea") ? TextField : RichField)(element);
  const editor = new Editor(field, new Client(settings), settings);
  attached.set(element, editor);
  return {
    configure,
    convert: (reading) => editor.convert(reading),
    confirm: () => editor.finish(),
    detach: () => editor.detach(),
  };
}

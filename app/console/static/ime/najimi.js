// Najimi's input method for a web page. najimi.d.ts describes what it offers.

import { Client } from "./client.js";
import { Editor } from "./editor.js";
import { Field } from "./field.js";

const DEFAULTS = { key: "", user: "", model: "", typos: false, timeout: 3000, enabled: true };

const attached = new WeakMap();

export function attach(element, options = {}) {
  if (!element?.matches?.("input, textarea")) {
    throw new TypeError(`attach() needs an <input> or a <textarea>, and was given ${element}.`);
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
  const editor = new Editor(new Field(element), new Client(settings), settings);
  attached.set(element, editor);
  return {
    configure,
    convert: (reading) => editor.convert(reading),
    confirm: () => editor.finish(),
    detach: () => editor.detach(),
  };
}

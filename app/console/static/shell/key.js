// The API key. It is kept for this tab alone, and never goes into an address.

import { t } from "../language.js";
import { dialog } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { field } from "../ui/forms.js";
import { recall, remember } from "./preferences.js";

const FOCUS_POLL_MS = 100; // An element that is removed loses the focus without an event.

let asking = null;

export const currentKey = () => recall("key", "sessionStorage");

function setKey(key) {
  remember("key", key, "sessionStorage");
  dispatchEvent(new Event("keychange"));
}

/** Resolves with whether a key was given. Requests refused together share one dialog. */
export function askForKey({ refused }) {
  if (refused) setKey("");
  asking ??= untilNotTyping()
    .then(() => keyDialog(refused))
    .finally(() => (asking = null));
  return asking;
}

/** A dialog takes the focus, and the rest of the sentence would go into its password box. */
async function untilNotTyping() {
  const area = document.activeElement;
  while (area?.matches("textarea") && area === document.activeElement) {
    await new Promise((resolve) => setTimeout(resolve, FOCUS_POLL_MS));
  }
}

function keyDialog(refused) {
  return dialog({
    title: t("This server needs an API key"),
    confirm: t("Use this key"),
    content: [
      refused && h("p.notice.bad", { role: "alert" }, t("The server did not accept that key.")),
      field(
        t("API key"),
        h("input", { name: "key", type: "password", required: true, pattern: "\\s*[!-~]+\\s*" }),
        t("Ask whoever runs the server. The key is forgotten when you close this tab."),
      ),
    ],
    submit: ({ key }) => setKey(key.trim()),
  });
}

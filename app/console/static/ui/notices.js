// What stands in for content: waiting, emptiness, errors and passing messages.

import { t } from "../language.js";
import { explanation } from "../refusals/explain.js";
import { fill, h } from "./dom.js";

const TOAST_MS = 5000;
let toastTimer;

export const loading = (text = t("Loading…")) => h("p.loading", { role: "status" }, text);

export const empty = (text, action) => h("div.empty", h("p", text), action);

/** `form` is the one that was refused, if any was. */
export function problemBox(error, form) {
  const titles = {
    unreachable: t("The server did not answer. Check that it is running, and try again."),
    cancelled: t("Cancelled"),
    401: t("This server needs an API key"),
    403: t("Your key does not allow this."),
    404: t("Not found."),
    409: t("That cannot be done now."),
    412: t("That cannot be done now."),
    413: t("That is too large."),
    422: t("That could not be used."),
    invalid_input: t("That could not be used."),
  };
  const title = titles[error.code] ?? titles[error.status] ?? t("Something went wrong.");
  const more = explanation(error.facts ?? { detail: error.message }, form) || null;
  return h("div.notice.bad", { role: "alert" }, h("strong", title), more);
}

/** Fills `place` once `work` resolves, so that one slow or refused part holds up no other. */
export function later(work, place = h("div.stack"), waiting = loading()) {
  work.catch(problemBox).then((content) => fill(place, content));
  return fill(place, waiting);
}

export function toast(content) {
  const toasts = document.querySelector(".toasts");
  fill(toasts, content instanceof Node ? content : h("p.toast", content));
  clearTimeout(toastTimer);
  // An error takes longer to read.
  toastTimer = setTimeout(() => fill(toasts), content instanceof Node ? TOAST_MS * 3 : TOAST_MS);
  toasts.onclick = () => fill(toasts);
}

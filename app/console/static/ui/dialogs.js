// Modal dialogs, on the browser's own element: it traps the focus, and Escape closes it.

import { t } from "../language.js";
import { h } from "./dom.js";
import { form } from "./forms.js";

/**
 * Resolves with whether `submit` succeeded. The dialog stays open if it throws or gives false.
 * `confirm` is the button, or its label.
 */
export function dialog({ title, content, confirm, submit }) {
  const element = h("dialog", { "aria-label": title });
  const cancel = h("button", { type: "button", onclick: () => element.close() }, t("Cancel"));
  const button = confirm instanceof Node ? confirm : h("button.primary", confirm);
  const send = async (values) => {
    if ((await submit(values)) !== false) element.close("done");
  };
  element.append(form(send, h("h2", title), content, h("div.actions.end", cancel, button)));
  document.body.append(element);
  element.showModal();
  return new Promise((resolve) => {
    element.addEventListener("close", () => {
      element.remove();
      resolve(element.returnValue === "done");
    });
  });
}

/** A button for what should not happen by a slip of the finger. */
export function confirmedButton({ label, title, warning, action, done }) {
  const onclick = async () => {
    const confirm = h("button.primary.danger", label);
    if (await dialog({ title, content: h("p", warning), confirm, submit: action })) done();
  };
  return h("button.danger", { onclick }, label);
}

// Modal dialogs, on the browser's own element: it traps the focus, and Escape closes it.

import { t } from "../language.js";
import { h } from "./dom.js";
import { form } from "./forms.js";

/**
 * Resolves with whether `submit` succeeded. The dialog stays open if it throws or gives false.
 * `confirm` is the button, or its label, and `others` stand before it. `dismiss` labels Cancel.
 */
export function dialog({ title, content, confirm, submit, others, dismiss, wide }) {
  const element = h(wide ? "dialog.wide" : "dialog", { "aria-label": title });
  const close = () => element.close();
  const cancel = h("button", { type: "button", onclick: close }, dismiss ?? t("Cancel"));
  const button = confirm instanceof Node ? confirm : h("button.primary", confirm);
  const send = async (values) => {
    if ((await submit(values)) !== false) element.close("done");
  };
  const actions = h("div.actions.end", cancel, others, button);
  element.append(form(send, h("h2", title), content, actions));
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

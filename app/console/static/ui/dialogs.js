// Modal dialogs, on the browser's own element: it traps the focus, and Escape closes it.

import { t } from "../language.js";
import { h } from "./dom.js";
import { field, form } from "./forms.js";

/**
 * Resolves with whether `submit` succeeded. The dialog stays open if it throws or gives false.
 * `submit` gets the values, and a signal that is aborted if the dialog is cancelled.
 * `confirm` is the button, or its label, and `others` stand before it. `dismiss` labels Cancel.
 */
export function dialog({ title, content, confirm, submit, others, dismiss, wide }) {
  const element = h(wide ? "dialog.wide" : "dialog", { "aria-label": title });
  const cancelling = new AbortController();
  // The event `close` comes too late: a reply could be acted on before it.
  const close = () => {
    cancelling.abort();
    element.close();
  };
  const cancel = h("button", { type: "button", onclick: close }, dismiss ?? t("Cancel"));
  const button = confirm instanceof Node ? confirm : h("button.primary", confirm);
  const send = async (values) => {
    if ((await submit(values, cancelling.signal)) !== false) element.close("done");
  };
  const actions = h("div.actions.end", cancel, others, button);
  element.append(form(send, h("h2", title), content, actions));
  element.addEventListener("cancel", () => cancelling.abort());
  document.body.append(element);
  element.showModal();
  return new Promise((resolve) => {
    element.addEventListener("close", () => {
      cancelling.abort();
      element.remove();
      resolve(element.returnValue === "done");
    });
  });
}

/** Asks before what should not happen by a slip of the finger. Resolves with whether it was done. */
export function confirmed({ label, title, warning, action = () => {} }) {
  const confirm = h("button.primary.danger", label);
  return dialog({ title, content: h("p", warning), confirm, submit: action });
}

/** After a refusal `refused` is called too, since the page is then likely to be out of date. */
export function confirmedButton({ done, refused, action, ...question }) {
  const onclick = async () => {
    let wasTried = false;
    const tried = () => ((wasTried = true), action());
    if (await confirmed({ ...question, action: tried })) done();
    else if (wasTried) refused?.();
  };
  return h("button.danger", { type: "button", onclick }, question.label);
}

export function renameButton({ name, hint, save, done }) {
  const onclick = async () => {
    const input = h("input", { name: "name", value: name, required: true, maxlength: 200 });
    const content = field(t("New name"), input, hint);
    const submit = (values) => save(values.name.trim());
    const renaming = dialog({
      title: t("Rename {name}", { name }),
      content,
      confirm: t("Save"),
      submit,
    });
    input.select();
    if (await renaming) done();
  };
  return h("button", { onclick }, t("Rename"));
}

// Fields, and the buttons and forms that call the API: one request at a time, errors shown.

import { t } from "../language.js";
import { fill, h } from "./dom.js";
import { droppedFiles } from "./dropped.js";
import { problemBox, toast } from "./notices.js";

let fields = 0;

export function field(label, control, hint) {
  control.id = `field-${++fields}`;
  const note = hint && h("small", { id: `${control.id}-hint` }, hint);
  if (note) control.setAttribute("aria-describedby", note.id);
  return h("div.field", h("label", { for: control.id }, label), control, note);
}

export function checkbox(name, label, hint) {
  const input = h("input", { name, type: "checkbox", value: "true" });
  return h("label.check", input, h("span", label, hint && [h("br"), h("small", hint)]));
}

/** `choices` are [value, label] pairs. If `chosen` has been deleted, none stands in for it. */
export function select(attributes, choices, chosen) {
  if (chosen && !choices.some(([value]) => value === chosen)) {
    return select(
      { ...attributes, required: true },
      [["", t("It was deleted. Choose another.")], ...choices],
      "",
    );
  }
  const options = choices.map(([value, label]) =>
    h("option", { value, selected: value === chosen }, label),
  );
  return h("select", attributes, options);
}

export function actionButton(selector, label, action) {
  const report = (error) => toast(problemBox(error));
  const button = h(selector, { type: "button" }, label);
  button.addEventListener("click", () => whileBusy(button, action, report));
  return button;
}

/** Deletes its row's item. The row stays, struck out, and the same button then puts it back. */
export function undoableButton(label, remove, restore) {
  const button = actionButton("button.quiet.undoable", label, async () => {
    const row = button.closest("tr");
    await (row.classList.contains("deleted") ? restore() : remove());
    fill(button, row.classList.toggle("deleted") ? t("Put back") : label);
  });
  return button;
}

/** `submit` gets the values by name, and the form. */
export function form(submit, ...content) {
  const problem = h("div.problem");
  const element = h("form.stack", { autocomplete: "off" }, content, problem);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    const values = Object.fromEntries(new FormData(element));
    fill(problem);
    whileBusy(
      event.submitter ?? element,
      () => submit(values, element),
      (error) => fill(problem, problemBox(error, element)),
    );
  });
  return element;
}

/**
 * A place to drop or choose files. `send(files, onProgress, label)` resolves with what to show.
 * It gets each file alone, or with `asOne` all of them together.
 */
export function dropZone(title, hint, send, { asOne = false } = {}) {
  const outcomes = h("div.stack.outcomes");
  const input = h("input.unseen", { type: "file", multiple: true });
  const zone = h("label.drop", input, h("strong", title), h("small", hint));
  const receive = async (files) => {
    fill(outcomes);
    for (const batch of asOne && files.length ? [files] : files.map((file) => [file])) {
      const [{ name }, ...more] = batch;
      const label = more.length ? t("{name} and {count} more", { name, count: more.length }) : name;
      const bar = h("progress", { "aria-label": t("Uploading") });
      const outcome = h("div.stack.tight", h("span.name", label), bar);
      const onProgress = (done) => (done < 1 ? (bar.value = done) : bar.removeAttribute("value"));
      outcomes.append(outcome);
      bar.replaceWith((await send(batch, onProgress, label).catch(problemBox)) ?? "");
    }
  };
  input.addEventListener("change", () => {
    receive([...input.files]);
    input.value = ""; // So that the same file can be chosen again.
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(type, () => zone.classList.toggle("over", type === "dragover"));
  }
  zone.addEventListener("drop", async (event) => receive(await droppedFiles(event.dataTransfer)));
  return h("div.stack", zone, outcomes);
}

export function encodingField() {
  const names = ["utf-8", "cp932", "euc-jp", "iso-2022-jp", "utf-16", "shift_jis-2004"];
  const choices = [["", t("Automatic")], ...names.map((name) => [name, name])];
  return field(t("Encoding"), select({ name: "encoding" }, choices));
}

/** Disabling the control would take the keyboard's focus from it. */
async function whileBusy(control, work, report) {
  if (control.ariaBusy === "true") return;
  control.ariaBusy = "true";
  try {
    await work();
  } catch (error) {
    if (error.name !== "AbortError") report(error);
  } finally {
    control.ariaBusy = null;
  }
}

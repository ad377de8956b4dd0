// The page's own input or text area. It is changed only in the ways that typing changes it, so
// that undo, `maxlength` and frameworks that watch `input` events all keep working.

const TEXT_TYPES = ["textarea", "text", "search", "url", "tel", "email"];
const CONTEXT_LENGTH = 40;
const MOVES = {
  ArrowLeft: ["move", "backward", "character"],
  ArrowRight: ["move", "forward", "character"],
  "Shift+ArrowLeft": ["extend", "backward", "character"],
  "Shift+ArrowRight": ["extend", "forward", "character"],
  ArrowUp: ["move", "backward", "line"],
  ArrowDown: ["move", "forward", "line"],
  Home: ["move", "backward", "lineboundary"],
  End: ["move", "forward", "lineboundary"],
};
const DELETIONS = { Backspace: "delete", Delete: "forwardDelete" };

export class Field {
  /** While true, the field's events come from this class and not from the user. */
  isWriting = false;
  #found = new Map(); // Each attribute that was changed, as the page had it.

  constructor(element) {
    this.element = element;
  }

  get takesText() {
    return TEXT_TYPES.includes(this.element.type);
  }

  get isEditable() {
    return this.takesText && !this.element.readOnly && !this.element.disabled;
  }

  get isMultiline() {
    return this.element.type === "textarea";
  }

  get hasFocus() {
    return this.element.getRootNode().activeElement === this.element;
  }

  /** The text around the selection. An e-mail field does not tell where its cursor is. */
  get parts() {
    const { value, selectionStart, selectionEnd } = this.element;
    const [start, end] = [selectionStart ?? value.length, selectionEnd ?? value.length];
    const [before, after] = [value.slice(0, start), value.slice(end)];
    return { before, selected: value.slice(start, end), after };
  }

  get context() {
    return [...this.parts.before.split("\n").at(-1)].slice(-CONTEXT_LENGTH).join("");
  }

  /** Selects the text before the cursor that matches, unless something is selected already. */
  selectBack(pattern) {
    const { before, selected } = this.parts;
    const found = !selected && this.element.selectionStart && pattern.exec(before);
    if (found) this.element.setSelectionRange(found.index, before.length);
  }

  placeCursor(offset) {
    if (this.element.selectionStart !== null) this.element.setSelectionRange(offset, offset);
  }

  insert(text) {
    if (this.#command("insertText", text)) return;
    // Without the focus there is no command, and no way to keep the undo history.
    const { element } = this;
    const { before, after } = this.parts;
    const room = element.maxLength < 0 ? Infinity : element.maxLength - (before + after).length;
    const left = before + text.slice(0, Math.max(0, room));
    // React hides `value` behind a setter of its own, and ignores changes that go through it.
    const { prototype } = this.isMultiline ? HTMLTextAreaElement : HTMLInputElement;
    Reflect.set(prototype, "value", left + after, element);
    this.placeCursor(left.length);
    const change = { inputType: "insertText", data: text, bubbles: true, composed: true };
    element.dispatchEvent(new InputEvent("input", change));
    element.dispatchEvent(new Event("change", { bubbles: true }));
  }

  /** Does what an editing key would have done, had it not been held back. */
  replay(key) {
    if (key in DELETIONS) this.#command(DELETIONS[key]);
    else if (key in MOVES && this.hasFocus) getSelection().modify(...MOVES[key]);
    else if (key === "Enter" && this.isMultiline) this.insert("\n");
  }

  /** Likewise for Enter, which the page may handle itself, and which may submit a form. */
  replayEnter(shiftKey) {
    const key = { key: "Enter", code: "Enter", keyCode: 13, shiftKey };
    const event = new KeyboardEvent("keydown", { ...key, bubbles: true, cancelable: true });
    if (!this.#writing(() => this.element.dispatchEvent(event))) return;
    const { form } = this.element;
    if (this.isMultiline || !form) return this.replay("Enter");
    const button = [...form.elements].find(({ type }) => type === "submit");
    if (button) button.click();
    else if (form.querySelectorAll("input:read-write").length === 1) form.requestSubmit();
  }

  /** Whether no listener called `preventDefault`. */
  emit(name, detail) {
    const options = { detail, bubbles: true, composed: true, cancelable: true };
    return this.element.dispatchEvent(new CustomEvent(`najimi:${name}`, options));
  }

  /** Null gives an attribute back to the page. */
  setAttributes(values) {
    for (const [name, value] of Object.entries(values)) {
      if (value !== null) {
        if (!this.#found.has(name)) this.#found.set(name, this.element.getAttribute(name));
        this.element.setAttribute(name, value);
      } else if (this.#found.has(name)) this.#restore(name);
    }
  }

  restoreAttributes() {
    for (const name of this.#found.keys()) this.#restore(name);
  }

  #restore(name) {
    const value = this.#found.get(name);
    if (value === null) this.element.removeAttribute(name);
    else this.element.setAttribute(name, value);
    this.#found.delete(name);
  }

  /** `execCommand` is deprecated, but nothing else adds to the browser's undo history. */
  #command(name, text) {
    return this.hasFocus && this.#writing(() => document.execCommand(name, false, text));
  }

  #writing(work) {
    this.isWriting = true;
    try {
      return work();
    } finally {
      this.isWriting = false;
    }
  }
}

// The page's own element. It is changed only in the ways that typing changes it, so that undo,
// `maxlength` and frameworks that watch `input` events all keep working.
//
// `TextField` and `RichField` add `takesText`, `isEditable`, `isMultiline`, `parts`, `select`,
// `move`, `newLine` and `insertUnfocused`.

const CONTEXT_LENGTH = 40;
const MOVES = {
  ArrowLeft: ["move", "backward", "character"],
  ArrowRight: ["move", "forward", "character"],
  "Shift+ArrowLeft": ["extend", "backward", "character"],
  "Shift+ArrowRight": ["extend", "forward", "character"],
  ArrowUp: ["move", "backward", "line"],
  ArrowDown: ["move", "forward", "line"],
  "Shift+ArrowUp": ["extend", "backward", "line"],
  "Shift+ArrowDown": ["extend", "forward", "line"],
  Home: ["move", "backward", "lineboundary"],
  End: ["move", "forward", "lineboundary"],
};
const DELETIONS = { Backspace: "delete", Delete: "forwardDelete" };

export class Field {
  /** While true, the field's events come from this class and not from the user. */
  isWriting = false;
  /** A promise, while the page may not yet have taken in the last change. */
  redrawn = null;
  #found = new Map(); // Each attribute that was changed, as the page had it.

  constructor(element) {
    this.element = element;
  }

  get hasFocus() {
    return this.element.getRootNode().activeElement === this.element;
  }

  get context() {
    return [...this.parts.before.split("\n").at(-1)].slice(-CONTEXT_LENGTH).join("");
  }

  insert(text) {
    if (this.command("insertText", text)) return;
    // Without the focus there is no command, and no way to keep the undo history.
    this.insertUnfocused(text);
    const change = { inputType: "insertText", data: text, bubbles: true, composed: true };
    this.writing(() => this.element.dispatchEvent(new InputEvent("input", change)));
    this.element.dispatchEvent(new Event("change", { bubbles: true }));
  }

  /** Does what an editing key would have done, had it not been held back. */
  replay(key, shiftKey) {
    if (key in DELETIONS) this.command(DELETIONS[key]);
    else if (key in MOVES && this.hasFocus) this.move(...MOVES[key]);
    else if (key === "Enter" && this.isMultiline) this.newLine(shiftKey);
  }

  /** Likewise for Enter, which the page may handle itself, and which may submit a form. */
  replayEnter(shiftKey) {
    const key = { key: "Enter", code: "Enter", keyCode: 13, shiftKey };
    const event = new KeyboardEvent("keydown", { ...key, bubbles: true, cancelable: true });
    if (!this.writing(() => this.element.dispatchEvent(event))) return;
    const { form } = this.element;
    if (this.isMultiline || !form) return this.replay("Enter", shiftKey);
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

  /** `execCommand` is deprecated, but nothing else adds to the browser's undo history. */
  command(name, text) {
    return this.hasFocus && this.writing(() => document.execCommand(name, false, text));
  }

  writing(work) {
    this.isWriting = true;
    try {
      return work();
    } finally {
      this.isWriting = false;
    }
  }

  #restore(name) {
    const value = this.#found.get(name);
    if (value === null) this.element.removeAttribute(name);
    else this.element.setAttribute(name, value);
    this.#found.delete(name);
  }
}

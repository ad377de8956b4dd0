// An input or a text area.

import { Field } from "./field.js";

const TEXT_TYPES = ["textarea", "text", "search", "url", "tel", "email"];

export class TextField extends Field {
  get takesText() {
    return TEXT_TYPES.includes(this.element.type);
  }

  get isEditable() {
    return this.takesText && !this.element.readOnly && !this.element.disabled;
  }

  get isMultiline() {
    return this.element.type === "textarea";
  }

  /** ARIA in HTML lets only a plain input be a combobox. The others keep their own role. */
  get role() {
    return this.element.type === "text" ? "combobox" : null;
  }

  /** The text around the selection. An e-mail field does not tell where its cursor is. */
  get parts() {
    const { value, selectionStart, selectionEnd } = this.element;
    const [start, end] = [selectionStart ?? value.length, selectionEnd ?? value.length];
    const [before, after] = [value.slice(0, start), value.slice(end)];
    return { before, selected: value.slice(start, end), after };
  }

  select(anchor, focus = anchor) {
    if (this.element.selectionStart === null) return;
    const direction = focus < anchor ? "backward" : "forward";
    this.element.setSelectionRange(Math.min(anchor, focus), Math.max(anchor, focus), direction);
  }

  move(how, direction, unit) {
    const { value, selectionStart: start, selectionEnd: end, selectionDirection } = this.element;
    // Only the browser knows where lines wrap, but in Firefox this does not reach into a field.
    getSelection().modify(how, direction, unit);
    if (this.element.selectionStart !== start || this.element.selectionEnd !== end) return;
    const [anchor, focus] = selectionDirection === "backward" ? [end, start] : [start, end];
    const forward = direction === "forward";
    const target = STEPS[unit](value, focus, forward);
    if (how === "extend") this.select(anchor, target);
    else if (unit === "character" && start !== end) this.select(forward ? end : start);
    else this.select(target);
  }

  newLine() {
    this.insert("\n");
  }

  insertUnfocused(text) {
    const { element } = this;
    const { before, after } = this.parts;
    const room = element.maxLength < 0 ? Infinity : element.maxLength - (before + after).length;
    const left = before + text.slice(0, Math.max(0, room));
    // React hides `value` behind a setter of its own, and ignores changes that go through it.
    const { prototype } = this.isMultiline ? HTMLTextAreaElement : HTMLInputElement;
    Reflect.set(prototype, "value", left + after, element);
    this.select(left.length);
  }
}

const characterAt = (text, offset) => new Intl.Segmenter().segment(text).containing(offset);

/** Where one step takes the cursor. */
const STEPS = {
  character(text, offset, forward) {
    const passed = characterAt(text, forward ? offset : offset - 1);
    return passed ? passed.index + (forward ? passed.segment.length : 0) : offset;
  },
  lineboundary(text, offset, forward) {
    return forward
      ? `${text}\n`.indexOf("\n", offset)
      : text.slice(0, offset).lastIndexOf("\n") + 1;
  },
  line(text, offset, forward) {
    const edge = STEPS.lineboundary(text, offset, forward);
    if (edge === (forward ? text.length : 0)) return edge;
    const column = offset - STEPS.lineboundary(text, offset, false);
    const start = STEPS.lineboundary(text, edge + (forward ? 1 : -1), false);
    const target = Math.min(start + column, STEPS.lineboundary(text, start, true));
    return characterAt(text, target)?.index ?? target;
  },
};

// A `contenteditable` element, such as the body of a mail.

import { Field } from "./field.js";

const INPUT_TYPES = { delete: "deleteContentBackward", forwardDelete: "deleteContentForward" };
const OBJECT = "\ufffc"; // Stands for a picture or a widget, which no conversion may replace.

export class RichField extends Field {
  isMultiline = true;
  #lastRange = null;
  #ownRole = this.element.getAttribute("role");

  get takesText() {
    return this.element.isContentEditable;
  }

  get isEditable() {
    return this.takesText;
  }

  get role() {
    return this.#ownRole ? null : "textbox";
  }

  /** The selection, or where it last was before it left the element. */
  get range() {
    const selection = this.#selection;
    const range = selection.rangeCount ? selection.getRangeAt(0) : null;
    const isInside = (some) => some && this.element.contains(some.commonAncestorContainer);
    if (isInside(range) && (this.hasFocus || !this.#lastRange))
      this.#lastRange = range.cloneRange();
    else if (!isInside(this.#lastRange)) {
      this.#lastRange = new Range();
      this.#lastRange.selectNodeContents(this.element);
      this.#lastRange.collapse(false);
    }
    return this.#lastRange;
  }

  /** The text around the selection, with a line break between blocks. */
  get parts() {
    const { range } = this;
    const stretches = [...stretchesOf(this.element)];
    const text = stretches.map((stretch) => stretch.text).join("");
    const start = offsetOf(stretches, range.startContainer, range.startOffset);
    const end = range.collapsed ? start : offsetOf(stretches, range.endContainer, range.endOffset);
    return {
      before: text.slice(0, start),
      selected: text.slice(start, end),
      after: text.slice(end),
    };
  }

  select(anchor, focus = anchor) {
    const stretches = [...stretchesOf(this.element)];
    // A selection starts inside its first text, or it would take the style of the text before.
    const start = pointAt(stretches, anchor, { inNext: anchor < focus });
    const end = pointAt(stretches, focus, { inNext: false });
    if (start && end) this.#selection.setBaseAndExtent(...start, ...end);
  }

  move(...how) {
    this.writing(() => this.#selection.modify(...how));
  }

  newLine(shiftKey) {
    this.command(shiftKey ? "insertLineBreak" : "insertParagraph");
  }

  /** An editor with a model of its own makes the change when it hears `beforeinput`. */
  command(name, text) {
    if (!this.hasFocus) return false;
    const change = { inputType: INPUT_TYPES[name] ?? name, data: text };
    const options = { bubbles: true, composed: true, cancelable: true };
    const targetRanges = [new StaticRange(this.range)];
    const event = new InputEvent("beforeinput", { ...change, ...options, targetRanges });
    return !this.writing(() => this.element.dispatchEvent(event)) || super.command(name, text);
  }

  /** Such an editor draws a change, and learns of a new selection, only in a later task. */
  writing(work) {
    this.redrawn ??= new Promise((resolve) => setTimeout(resolve)).then(() => {
      this.redrawn = null;
    });
    return super.writing(work);
  }

  insertUnfocused(text) {
    const { range } = this;
    range.deleteContents();
    range.insertNode(new Text(text));
    range.collapse(false);
  }

  get #selection() {
    return this.element.getRootNode().getSelection?.() ?? getSelection();
  }
}

const isBlock = (node) =>
  node instanceof Element && !/^(inline|contents|ruby|none)/.test(getComputedStyle(node).display);

/** Each text node, and each element that counts as a character, with the text that it stands for. */
function* stretchesOf(parent) {
  for (const node of parent.childNodes) {
    const previous = node.previousSibling;
    if (previous && (isBlock(node) || isBlock(previous))) yield { node, text: "\n" };
    // Browsers turn a space into a no-break space and back as the text around it changes.
    if (node instanceof Text) yield { node, text: node.data.replaceAll("\xa0", " "), isText: true };
    else if (node.nodeName === "BR") {
      // A last one only keeps an empty line open.
      if (node.nextSibling && !isBlock(node.nextSibling)) yield { node, text: "\n" };
    } else if (node.nodeName === "IMG" || node.isContentEditable === false) {
      yield { node, text: OBJECT };
    } else yield* stretchesOf(node);
  }
}

function offsetOf(stretches, container, offset) {
  const point = new Range();
  point.setStart(container, offset);
  let passed = 0;
  for (const { node, text, isText } of stretches) {
    if (isText && node === container) return passed + offset;
    if (point.comparePoint(node, 0) > 0) break;
    passed += text.length;
  }
  return passed;
}

function pointAt(stretches, offset, { inNext }) {
  for (const { node, text, isText } of stretches) {
    if (isText && offset >= 0 && offset + inNext <= text.length) return [node, offset];
    offset -= text.length;
  }
  return null;
}

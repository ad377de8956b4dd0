// The composition in a rich editor, drawn over the text at the cursor. The editor's own nodes are
// not touched: that would break undo, and whatever model the editor keeps of them.

import { fill, h } from "../ui/dom.js";

const SPOT_FONT = `color font-family font-size font-style font-weight letter-spacing`.split(" ");

export class Spot {
  element = h("najimi-spot", { "aria-hidden": "true" });
  #field;

  constructor(field) {
    this.#field = field;
  }

  show(composition) {
    this.element.lang = this.#field.element.closest("[lang]")?.lang ?? "";
    fill(this.element, h("najimi-cover", composition));
  }

  /** Starts at the cursor, and wraps within the editor. */
  follow() {
    const { element, range } = this.#field;
    const { startContainer: node } = range;
    const parent = node instanceof Element ? node : node.parentElement;
    const [look, frame] = [getComputedStyle(parent), contentBox(element)];
    const cursor = cursorBox(range) ?? contentBox(parent);
    const { style } = this.element;
    for (const name of SPOT_FONT) style.setProperty(name, look.getPropertyValue(name));
    style.setProperty("--cover", backgroundOf(parent));
    Object.assign(style, {
      lineHeight: look.lineHeight,
      left: `${frame.left}px`,
      width: `${frame.width}px`,
      textIndent: `${cursor.left - frame.left}px`,
      top: `${cursor.top}px`,
    });
    // A cursor's box is the text's, without the half of the leading that is above it.
    const first = document.createTreeWalker(this.element, NodeFilter.SHOW_TEXT).nextNode();
    const own = first && cursorBox({ startContainer: first, startOffset: 0 });
    if (!own || !cursor.isText) return;
    const leading = own.top - cursor.top;
    if (leading < parseFloat(look.fontSize)) style.top = `${cursor.top - leading}px`; // Not wrapped.
  }
}

function cursorBox({ startContainer: node, startOffset: offset }) {
  const point = new Range();
  point.setStart(node, offset);
  const boxOf = (box, left) => box && { left: box[left], top: box.top, isText: true };
  const own = boxOf([...point.getClientRects()].at(-1), "left");
  if (own) return own;
  // Between elements, as on an empty line, a range has no box.
  const [previous, next] = [node.childNodes[offset - 1], node.childNodes[offset]];
  if (!next && !previous) return null;
  point.selectNode(next ?? previous);
  const boxes = [...point.getClientRects()];
  return next ? boxOf(boxes[0], "left") : boxOf(boxes.at(-1), "right");
}

function contentBox(element) {
  const [look, box] = [getComputedStyle(element), element.getBoundingClientRect()];
  const [left, right, top] = [look.paddingLeft, look.paddingRight, look.paddingTop].map(parseFloat);
  return {
    left: box.left + element.clientLeft + left,
    top: box.top + element.clientTop + top,
    width: (element.clientWidth || box.width) - left - right,
  };
}

function backgroundOf(element) {
  if (!element) return "Canvas";
  const colour = getComputedStyle(element).backgroundColor;
  return /^rgba|\//.test(colour) ? backgroundOf(element.parentElement) : colour;
}

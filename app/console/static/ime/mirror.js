// A copy of a field's text with the composition in it, laid over the field to the pixel.

import { fill, h } from "../ui/dom.js";

const TEXT_LAYOUT = `color direction font-family font-feature-settings font-kerning font-size
  font-stretch font-style font-variant font-weight letter-spacing line-break line-height
  overflow-wrap tab-size text-align text-autospace text-indent text-rendering text-spacing-trim
  text-transform text-wrap-style white-space word-break word-spacing writing-mode`.split(/\s+/);

export class Mirror {
  element = h("najimi-mirror", { "aria-hidden": "true" });
  #field;

  constructor(field) {
    this.#field = field;
  }

  show(composition) {
    const { before, after } = this.#field.parts;
    const { element, isMultiline } = this.#field;
    // The language picks the font's glyphs, and a last line needs a break to count as one.
    this.element.lang = element.closest("[lang]")?.lang ?? "";
    fill(this.element, before, composition, after, isMultiline && "\n");
  }

  /** Takes the field's place and look, and scrolls as it does, but so that `anchor` shows. */
  follow(anchor) {
    const { element, isMultiline } = this.#field;
    const [look, box] = [getComputedStyle(element), element.getBoundingClientRect()];
    const { style } = this.element;
    for (const name of TEXT_LAYOUT) style.setProperty(name, look.getPropertyValue(name));
    // `clientWidth` is rounded, and a fraction of a pixel can change where a line breaks.
    const width = box.width - (element.offsetWidth - element.clientWidth);
    const height = box.height - (element.offsetHeight - element.clientHeight);
    style.left = `${box.left + element.clientLeft}px`;
    style.top = `${box.top + element.clientTop}px`;
    [style.width, style.height] = [`${width}px`, `${height}px`];
    if (isMultiline) style.padding = look.padding;
    else {
      // An input centres its one line, and hides what scrolls into its padding.
      const inner = height - parseFloat(look.paddingTop) - parseFloat(look.paddingBottom);
      Object.assign(style, { borderWidth: look.padding, lineHeight: `${inner}px` });
      style.whiteSpace = "pre";
    }
    this.element.scrollTo(element.scrollLeft, element.scrollTop);
    this.#reveal(anchor);
  }

  #reveal(anchor) {
    const { element } = this;
    const [frame, place] = [element.getBoundingClientRect(), anchor.getBoundingClientRect()];
    const [left, top] = [frame.left + element.clientLeft, frame.top + element.clientTop];
    const beyond = (start, end, size) => (end > size ? end - size : Math.min(0, start));
    element.scrollLeft += beyond(place.left - left, place.right - left, element.clientWidth);
    if (!this.#field.isMultiline) return;
    element.scrollTop += beyond(place.top - top, place.bottom - top, element.clientHeight);
  }
}

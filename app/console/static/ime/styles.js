// The input method's look. Its elements have names of their own, so a page's rules miss them.
// A constructed sheet needs no exception in a page's Content-Security-Policy.

const CSS_TEXT = `
[data-najimi-composing] {
  caret-color: transparent !important;
}
[data-najimi-composing="najimi-mirror"],
[data-najimi-composing]::placeholder {
  -webkit-text-fill-color: transparent !important;
}
[data-najimi-composing]::selection,
[data-najimi-composing] ::selection {
  background: transparent !important;
  color: transparent !important;
  -webkit-text-fill-color: transparent !important;
}
najimi-layer[popover] {
  all: initial;
  position: fixed;
  inset: 0 auto auto 0;
  color-scheme: inherit;
  --accent-colour: var(--najimi-accent, light-dark(#27488a, #9db9f2));
  --accent-tint: color-mix(in srgb, var(--accent-colour) 16%, transparent);
}

najimi-mirror {
  position: fixed;
  box-sizing: border-box;
  overflow: hidden;
  border: 0 solid transparent;
  pointer-events: none;
}
najimi-spot {
  position: fixed;
  white-space: pre-wrap;
  overflow-wrap: anywhere;
  pointer-events: none;
}
najimi-cover {
  background: var(--cover);
}
najimi-reading {
  text-decoration: underline dotted 2px;
  text-decoration-skip-ink: none;
  text-underline-offset: 0.2em;
}
najimi-caret {
  margin-right: -1px;
  border-left: 1px solid;
}
najimi-segment {
  background: linear-gradient(currentColor 0 0) bottom / calc(100% - 4px) 1px no-repeat;
  cursor: pointer;
  pointer-events: auto;
}
najimi-segment[data-focused] {
  background:
    linear-gradient(var(--accent-colour) 0 0) bottom / 100% 2px no-repeat,
    var(--accent-tint);
}
najimi-segment[data-corrected] {
  text-decoration: underline wavy 1px var(--accent-colour);
  text-decoration-skip-ink: none;
}
najimi-ahead {
  opacity: 0.55;
}

najimi-window {
  position: fixed;
  box-sizing: border-box;
  width: max-content;
  max-width: calc(100vw - 8px);
  overflow-y: auto;
  overscroll-behavior: contain;
  padding: 5px;
  border: 1px solid color-mix(in srgb, currentColor 20%, transparent);
  border-radius: 8px;
  background: var(--najimi-background, light-dark(#fff, #272b35));
  box-shadow: 0 8px 28px #0003;
  color: var(--najimi-text, light-dark(#1f232b, #e8e7e2));
  font: 17px/1.65 "Hiragino Sans", "Noto Sans JP", "Noto Sans CJK JP", "Yu Gothic UI", sans-serif;
  pointer-events: auto;
}
najimi-window:empty {
  display: none;
}
najimi-list {
  display: block;
  min-width: 166px;
}
najimi-option {
  display: flex;
  align-items: baseline;
  gap: 11px;
  padding: 1px 10px;
  border-radius: 5px;
  cursor: pointer;
}
najimi-option:hover {
  background: var(--accent-tint);
}
najimi-option[aria-selected="true"] {
  outline: 1px solid transparent; /* It shows where the system forces its own colours. */
  background: var(--accent-colour);
  color: var(--najimi-background, light-dark(#fff, #101828));
}
najimi-number,
najimi-mark,
najimi-footer,
najimi-note {
  font-size: 12px;
  opacity: 0.8;
}
najimi-mark {
  margin-left: auto;
}
najimi-note {
  display: block;
  padding: 0 5px;
}
najimi-footer {
  display: flex;
  align-items: center;
  justify-content: end;
  padding: 2px 5px 0;
}
najimi-turn {
  padding: 2px 10px;
  cursor: pointer;
}
najimi-buttons {
  display: flex;
  gap: 5px;
}
najimi-buttons:not(:last-child) {
  margin-bottom: 5px;
}
najimi-button {
  flex: 1;
  padding: 10px 14px;
  border-radius: 5px;
  background: var(--accent-tint);
  font-size: 14px;
  text-align: center;
  white-space: nowrap;
  cursor: pointer;
  touch-action: manipulation;
  user-select: none;
}
najimi-spoken {
  position: fixed;
  width: 1px;
  height: 1px;
  overflow: hidden;
  clip-path: inset(50%);
}
@media (pointer: coarse) {
  najimi-option {
    padding-block: 5px;
  }
}`;

let sheet;

/** `root` is a document or a shadow root. */
export function adoptStyles(root) {
  if (!sheet) (sheet = new CSSStyleSheet()).replaceSync(CSS_TEXT);
  if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets.push(sheet);
}

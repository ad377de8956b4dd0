// The ways in which the rest of the page may be about to use the field. They are watched only while
// there is text to keep, so that a field that is thrown away leaves nothing behind.

const KEEPS_COMPOSITION = "najimi-layer, [data-najimi-keep]";

/** Calls the `handlers` until `signal` is aborted. */
export function watchPage(field, { onKey, onLeave, onClick, onFrame }, signal) {
  const first = { signal, capture: true };
  addEventListener("keydown", onKey, first);
  for (const type of ["submit", "pagehide"]) addEventListener(type, onLeave, first);
  // By `blur` it is too late for undo.
  addEventListener("mousedown", (event) => event.defaultPrevented || onLeave(), { signal });
  // A button that kept the focus may send the text. By `submit` it is too late for React, which
  // applies no change of state until the click's handler has returned.
  const keeps = (event) => event.composedPath().some((node) => node.matches?.(KEEPS_COMPOSITION));
  addEventListener("click", (event) => keeps(event) || onClick(), first);
  const follow = () => {
    if (signal.aborted) return;
    if (field.element.isConnected) onFrame();
    else onLeave();
    requestAnimationFrame(follow);
  };
  requestAnimationFrame(follow);
}

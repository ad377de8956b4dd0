// A style while it is edited. It lasts for as long as the tab does, so a reload loses nothing.

import { recall, remember } from "../shell/preferences.js";

/** It fires `edit` on any change, and `redraw` first if the editor did not make that itself. */
export function makeDraft(model, saved) {
  const [events, slot] = [new EventTarget(), `style ${model} ${JSON.stringify(saved)}`];
  const copyOf = (style) => ({ spellings: [], ...structuredClone(style) });
  let fields = copyOf(JSON.parse(recall(slot, "sessionStorage") || "null") ?? saved);
  const edited = () => {
    remember(slot, JSON.stringify(fields), "sessionStorage");
    events.dispatchEvent(new Event("edit"));
  };
  const replace = (style) => {
    fields = style;
    events.dispatchEvent(new Event("redraw"));
    edited();
  };
  const filled = () => fields.spellings.filter(({ avoid, write }) => avoid && write);
  return {
    events,
    edited,
    filled,
    fields: () => fields,
    style: () => ({ ...fields, spellings: filled() }),
    add: (style) => replace(merged(fields, style)),
    reset: () => replace(copyOf(saved)),
    forget: () => remember(slot, "", "sessionStorage"),
  };
}

/** A rule of `more` replaces one that avoids the same spelling, or that it turns round. */
export function merged(style, more) {
  const added = more.spellings ?? [];
  const isReplaced = (old) =>
    added.some(
      (own) => own.avoid === old.avoid || (own.avoid === old.write && own.write === old.avoid),
    );
  const kept = (style.spellings ?? []).filter((old) => !isReplaced(old));
  return { ...style, ...more, spellings: [...kept, ...added] };
}

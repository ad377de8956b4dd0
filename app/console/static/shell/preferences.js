// What the browser remembers. Where it forbids storage, a choice lasts as long as the page.

const PREFIX = "najimi.1.";
const chosen = new Map();

export function recall(name, storage = "localStorage") {
  return chosen.get(name) ?? ifAllowed(() => window[storage].getItem(PREFIX + name)) ?? "";
}

export function remember(name, value, storage = "localStorage") {
  chosen.set(name, value);
  ifAllowed(() => window[storage].setItem(PREFIX + name, value));
}

/** The key, and all that was typed or edited and not saved. */
export const forgetSession = () => ifAllowed(() => sessionStorage.clear());

function ifAllowed(useStorage) {
  try {
    return useStorage();
  } catch {
    return null;
  }
}

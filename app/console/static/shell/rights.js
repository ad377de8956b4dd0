// What the key may do. Pages show nothing that it would be refused.

import { get } from "../api.js";

const NONE = { scopes: [], user: null, alias: null };

let asked = null;
export let rights = NONE;

addEventListener("keychange", () => (asked = null));

export async function loadRights() {
  try {
    rights = await (asked ??= get("key"));
  } catch (error) {
    [asked, rights] = [null, NONE];
    throw error;
  }
}

export const may = (scope) => rights.scopes.includes(scope);

/** A key that is bound to an alias sees no other version. */
export const maySeeVersions = () => may("train") && !rights.alias;

/** What all users typed, summed up. */
export const maySeeUsage = () => may("learn") && !rights.user && !rights.alias;

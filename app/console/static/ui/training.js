// Jobs: starting one only once, and waiting for one in a dialog or on a page.

import { all, follow, get, path, post, Problem } from "../api.js";
import { fromServer, t } from "../language.js";
import { go } from "../shell/router.js";
import { fill, h } from "./dom.js";

/** If the same job is under way, as after a reload or for a colleague, this gives that one. */
export async function startJob(request) {
  const active = await all("jobs", { kind: "train", status: ["queued", "running"] });
  // A job has an id in place of the alias that was named as its parent.
  const parent = await get(path`models/${request.parent ?? "default"}`);
  const wanted = { ...request, parent: parent.id };
  if (request.collection)
    wanted.corpus_ids = (await get(path`collections/${request.collection}`)).corpus_ids;
  return active.find((job) => isSame(job.request, wanted)) ?? post("jobs", request);
}

/** A job's `stored` request has every field. Those that were left out are null or empty. */
function isSame(stored, wanted) {
  const isExtra = ([name, value]) => !(name in wanted) && value !== null && value.length !== 0;
  const hasMore = size(stored.params) > size(wanted.params) || Object.entries(stored).some(isExtra);
  return holds(stored, wanted) && !hasMore;
}

const size = (object) => Object.keys(object ?? {}).length;

function holds(whole, part) {
  if (typeof part !== "object" || part === null) return whole === part;
  if (Array.isArray(part) && whole?.length !== part.length) return false;
  return Object.entries(part).every(([key, value]) => holds(whole?.[key], value));
}

/**
 * Shows the job's progress in `place`, and resolves with its version's id.
 * `cancelled` cancels the job. Leaving the page does not.
 */
export async function versionFrom(job, place, cancelled) {
  const [bar, stage] = [h("progress", { "aria-label": t("Progress") }), h("small")];
  const watching = new AbortController();
  const show = (now) => {
    if (!place.isConnected) watching.abort();
    bar.value = now.progress;
    fill(stage, fromServer(now.stage) || t("Waiting"));
  };
  const cancel = () => post(path`jobs/${job.id}/cancel`).catch(() => {}); // It may have ended.
  if (cancelled?.aborted) cancel();
  cancelled?.addEventListener("abort", cancel, { signal: watching.signal });
  fill(place, h("div.stack.tight", bar, stage));
  const ended = await follow(job.id, watching.signal, show).finally(() => fill(place));
  watching.abort();
  cancelled?.throwIfAborted();
  if (ended.model_id) return ended.model_id;
  throw failureOf(ended);
}

export function failureOf({ error, error_code: code, error_cause: cause, error_params: params }) {
  return new Problem(
    0,
    error ? { code: code ?? "failed", cause, params, detail: error } : { code: "cancelled" },
  );
}

export const openReport = (id) => go(path`#/versions/${id}`);

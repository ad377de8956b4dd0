// A job that someone waits for, in a dialog or on a page.

import { follow, path, Problem } from "../api.js";
import { fromServer, t } from "../language.js";
import { go } from "../shell/router.js";
import { fill, h } from "./dom.js";

/** Shows its progress in `place`, and resolves with its version's id. It runs on if that goes. */
export async function versionFrom(job, place) {
  const [bar, stage] = [h("progress", { "aria-label": t("Progress") }), h("small")];
  const watching = new AbortController();
  const show = (now) => {
    if (!place.isConnected) watching.abort();
    bar.value = now.progress;
    fill(stage, fromServer(now.stage) || t("Waiting"));
  };
  fill(place, h("div.stack.tight", bar, stage));
  const ended = await follow(job.id, watching.signal, show).finally(() => fill(place));
  if (ended.model_id) return ended.model_id;
  throw new Problem(422, { code: "job_failed", detail: ended.error ?? t("Cancelled") });
}

export const openReport = (id) => go(path`#/versions/${id}`);

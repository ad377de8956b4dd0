// The public API. Every failure becomes a Problem, and a 401 asks for a key and tries again.

import { askForKey, currentKey } from "./shell/key.js";

const POLL_MS = 700;
const PAGE_OF_ALL = 1000;
const REVOKE_MS = 60_000;

export class Problem extends Error {
  constructor(status, facts = {}) {
    super(facts.detail ?? "");
    Object.assign(this, { status, facts, code: facts.code ?? "unreachable" });
  }
}

/** A template tag that escapes each value as one part of a path. */
export const path = (strings, ...values) => String.raw(strings, ...values.map(encodeURIComponent));

export const get = (route, query, signal) => send("GET", route, { query, signal });
// The options are a `signal`, and the `revision` that the resource must still have.
export const post = (route, body, options) => send("POST", route, { body, ...options });
export const put = (route, body, options) => send("PUT", route, { body, ...options });
export const patch = (route, body, options) => send("PATCH", route, { body, ...options });
export const remove = (route) => send("DELETE", route);

export async function all(route, query = {}) {
  const items = [];
  for (let cursor; cursor !== null;) {
    const page = await get(route, { ...query, cursor, limit: PAGE_OF_ALL });
    items.push(...page.items);
    cursor = page.next;
  }
  return items;
}

/** A `catch` handler that gives `fallback` for these statuses alone. */
export const on = (statuses, fallback) => (error) => {
  if (statuses.includes(error.status)) return fallback;
  throw error;
};

/** Calls `step` until it gives true or the page is left. An outage only delays it. */
async function poll(signal, step) {
  while (!signal.aborted && !(await step().catch(on([0, 502, 503, 504], false)))) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
  signal.throwIfAborted();
}

/** Resolves with the job once it has ended, in whichever way. */
export async function follow(id, signal, onProgress) {
  let job;
  await poll(signal, async () => {
    job = await get(path`jobs/${id}`, {}, signal);
    onProgress(job);
    return job.finished_at !== null;
  });
  return job;
}

/** A file or a form. Through XMLHttpRequest, since fetch cannot tell how far an upload has come. */
export async function upload(route, file, query, onProgress, method = "POST") {
  const attempt = (headers) =>
    new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open(method, address(route, query));
      if (file instanceof Blob)
        request.setRequestHeader("Content-Type", "application/octet-stream");
      for (const header of Object.entries(headers)) request.setRequestHeader(...header);
      request.upload.onprogress = (event) => onProgress(event.loaded / (event.total || 1));
      request.onload = () => resolve(new Response(request.response, { status: request.status }));
      request.onerror = reject;
      request.send(file);
    });
  return (await exchange(attempt)).json();
}

/** A plain link could not carry the key. */
export async function download(route, query) {
  const reply = await exchange((headers) => fetch(address(route, query), { headers }));
  const link = document.createElement("a");
  link.download = /filename="(.*)"/.exec(reply.headers.get("Content-Disposition"))?.[1] ?? "";
  link.href = URL.createObjectURL(await reply.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), REVOKE_MS);
  return reply;
}

/** Those of the values that were filled in. */
export function given(values) {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => (value ?? "") !== ""));
}

async function send(method, route, { query, body, signal, revision } = {}) {
  const own = given({
    "Content-Type": body && "application/json",
    "If-Match": revision === undefined ? null : `"${revision}"`,
  });
  const request = { method, signal, body: body && JSON.stringify(body) };
  const reply = await exchange((headers) =>
    fetch(address(route, query), { ...request, headers: { ...headers, ...own } }),
  );
  return reply.status === 204 ? null : reply.json();
}

async function exchange(attempt) {
  for (;;) {
    const key = currentKey();
    const reply = await attempt(key ? { Authorization: `Bearer ${key}` } : {}).catch((error) => {
      throw error.name === "AbortError" ? error : new Problem(0);
    });
    if (reply.ok) return reply;
    const problem = new Problem(reply.status, await reply.json().catch(() => ({})));
    if (reply.status !== 401) throw problem;
    if (key === currentKey() && !(await askForKey({ refused: Boolean(key) }))) throw problem;
  }
}

function address(route, query = {}) {
  const pairs = Object.entries(given(query)).flatMap(([name, values]) =>
    [values].flat().map((value) => [name, value]),
  );
  const search = String(new URLSearchParams(pairs));
  return `v1/${route}${search && "?"}${search}`;
}

// What the input method asks of the API. No request outlasts the timeout.

const SUGGESTIONS = 3;

class NajimiError extends Error {
  name = "NajimiError";

  constructor(message, { status = 0, code = "unreachable", cause, problem } = {}) {
    super(message, { cause });
    Object.assign(this, { status, code, problem });
  }
}

export class Client {
  #settings;
  #token = null; // What the `key` function last gave, with that function and the user.
  #teaching = Promise.resolve();

  constructor(settings) {
    this.#settings = settings;
  }

  async divide(asked, signal) {
    const typos = Boolean(this.#settings.typos);
    const request = { n_best: 1, segments: true, typos, ...asked, ...this.#asker() };
    // What was just confirmed must count in this conversion.
    return (await this.#post("convert", request, { signal, after: this.#teaching })).segments;
  }

  /** Suggestions are a courtesy, so a failure gives none. */
  async suggest(text, context, signal) {
    const request = { text, context, n_best: SUGGESTIONS, ...this.#asker() };
    const reply = await this.#post("predict", request, { signal }).catch(() => null);
    return reply?.candidates ?? [];
  }

  async readingOf(text, signal) {
    return (await this.#post("reconvert", { text, ...this.#asker() }, { signal })).reading;
  }

  /** Resolves with the feedback's id and user, or with null where there is no user to teach. */
  async teach(choice) {
    const { user, model } = this.#asker();
    if (!user) return null;
    const route = `users/${encodeURIComponent(user)}/feedback`;
    // The next key often submits a form, which must not cancel this.
    const options = { after: this.#teaching, keepalive: true };
    const stored = this.#post(route, { ...choice, model }, options);
    this.#teaching = stored.catch(() => {});
    const lost = (error) =>
      Promise.reject(Object.assign(error, { unlearned: { ...choice, user } }));
    return { id: (await stored.catch(lost)).id, user };
  }

  #asker() {
    return { user: this.#settings.user || undefined, model: this.#settings.model || undefined };
  }

  async #post(route, body, { signal, after, keepalive }) {
    const server = new URL(this.#settings.url, document.baseURI).href.replace(/\/$/, "");
    const timeout = AbortSignal.timeout(this.#settings.timeout);
    const limit = signal ? AbortSignal.any([signal, timeout]) : timeout;
    const send = async () => {
      const key = await unlessAborted(this.#key(), limit);
      const headers = { "Content-Type": "application/json" };
      if (key) headers.Authorization = `Bearer ${key.trim()}`;
      const request = { method: "POST", body: JSON.stringify(body), headers, keepalive };
      return fetch(`${server}/v1/${route}`, { ...request, signal: limit });
    };
    let reply;
    try {
      await unlessAborted(after, limit);
      reply = await send();
      if (reply.status === 401 && this.#token) {
        this.#token = null;
        reply = await send();
      }
      if (reply.ok) return await reply.json();
    } catch (cause) {
      // The `key` function may be what failed or hung, so it gets another chance.
      if (!signal?.aborted) this.#token = null;
      const advice = `Check that it is running, and that NAJIMI_CORS_ORIGINS has ${location.origin}.`;
      throw new NajimiError(`No answer from ${server} (${cause.message}). ${advice}`, { cause });
    }
    const problem = await reply.json().catch(() => undefined);
    const { detail = `${server} answered with status ${reply.status}.`, code = "unknown" } =
      problem ?? {};
    throw new NajimiError(detail, { status: reply.status, code, problem });
  }

  async #key() {
    const { key, user } = this.#settings;
    if (typeof key !== "function") return key;
    if (this.#token?.key !== key || this.#token.user !== user) {
      this.#token = { key, user, value: key() };
    }
    return this.#token.value;
  }
}

function unlessAborted(promise, signal) {
  return new Promise((resolve, reject) => {
    Promise.resolve(promise).then(resolve, reject);
    signal.throwIfAborted();
    signal.addEventListener("abort", () => reject(signal.reason));
  });
}

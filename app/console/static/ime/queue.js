// Keys wait their turn, so that typing ahead of the server loses and reorders nothing.

export class KeyQueue {
  #steps = [];
  #awaited = null;
  #requests = new AbortController();
  #onChange;
  #onDrained;
  #onFailure;
  #pause;

  /** `pause()` may give a promise, for the next step to wait for. */
  constructor({ onChange, onDrained, onFailure, pause }) {
    this.#pause = pause;
    [this.#onChange, this.#onDrained, this.#onFailure] = [onChange, onDrained, onFailure];
  }

  /** For the steps' requests. It is aborted while the queue is run without the server. */
  get signal() {
    return this.#requests.signal;
  }

  get isWaiting() {
    return this.#awaited !== null;
  }

  get waitingKeys() {
    return this.#steps.map(({ key }) => key);
  }

  /** `run` is called at once if nothing is awaited. If it gives a promise, that is awaited next. */
  add(run, key = "") {
    this.#steps.push({ run, key });
    this.#advance();
  }

  /** For a step to name what follows it, whether or not it succeeds. */
  addFirst(run) {
    this.#steps.unshift({ run, key: "" });
  }

  /** Runs every step now. Those that need the server fail, and so change nothing. */
  drain() {
    if (this.signal.aborted) return;
    this.#requests.abort();
    this.#awaited = null;
    while (this.#steps.length) Promise.resolve(this.#steps.shift().run()).catch(() => {});
    this.#requests = new AbortController();
    this.#onDrained();
    this.#onChange();
  }

  #advance() {
    while (!this.#awaited && this.#steps.length) {
      const result = this.#steps.shift().run();
      const awaited = result instanceof Promise ? result : this.#steps.length && this.#pause();
      if (awaited) this.#await(awaited);
    }
    this.#onChange();
  }

  async #await(promise) {
    this.#awaited = promise;
    try {
      await promise;
    } catch (error) {
      if (this.#awaited !== promise) return;
      // Or each waiting Space would take a timeout of its own.
      this.drain();
      this.#onFailure(error);
    }
    if (this.#awaited !== promise) return;
    this.#awaited = null;
    this.#advance();
  }
}

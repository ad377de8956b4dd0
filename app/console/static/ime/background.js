// The requests that no key waits for: suggestions, and live conversion.

const MIN_SUGGESTED_READING = 2;
const PAUSE_MS = 80;
const HALF_SYLLABLE = /(?<![!-~])[a-z]{1,2}$/;

export class Background {
  #client;
  #onReply;
  #composition = null;
  #suggesting = null;
  #converting = null;
  #asked = "";

  constructor(client, onReply) {
    [this.#client, this.#onReply] = [client, onReply];
  }

  /** Call it after every change, with null while there is nothing to ask about. */
  follow(composition) {
    this.#suggesting?.abort();
    if (composition !== this.#composition) {
      this.#converting?.abort();
      [this.#composition, this.#converting, this.#asked] = [composition, null, ""];
    }
    if (!composition) return;
    this.#suggest(composition);
    this.#convert(composition);
  }

  /** Asks only once the typing pauses. */
  async #suggest(composition) {
    const { typed, right, context, isChosen, suggestions } = composition;
    if (isChosen || right || suggestions.length || typed.length < MIN_SUGGESTED_READING) return;
    const { signal } = (this.#suggesting = new AbortController());
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    const found = await this.#client.suggest(typed, context, signal);
    if (signal.aborted) return;
    composition.suggestions = found;
    this.#onReply();
  }

  /** One request at a time, so replies come in order, and a slow server is asked less often. */
  async #convert(composition) {
    const text = composition.typed.replace(HALF_SYLLABLE, "");
    if (this.#converting || !composition.isBehind || text === this.#asked) return;
    const { signal } = (this.#converting = new AbortController());
    this.#asked = text;
    // After a failure the kana show. Space or Enter asks again, and reports it.
    await composition.convertLive(text, signal).catch(() => {});
    if (signal.aborted) return;
    this.#converting = null;
    this.#onReply();
    this.#convert(composition);
  }
}

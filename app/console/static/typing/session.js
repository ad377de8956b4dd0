// What the editor asks of the API, for the version and the user that are chosen.

import { given, path, post, remove } from "../api.js";
import { t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { actionButton } from "../ui/forms.js";
import { problemBox } from "../ui/notices.js";

const SUGGESTIONS = 3;
const MIN_SUGGESTED_READING = 2;
const PAUSE_MS = 80;

export class Session {
  status = h("div.learned", { role: "status" });
  #asker;
  #preview;
  #latest;
  #teaching = Promise.resolve();

  /** `asker()` gives the present {model, user}. */
  constructor(asker, preview) {
    [this.#asker, this.#preview] = [asker, preview];
  }

  async divide(text, context, boundaries) {
    await this.#teaching;
    const request = { text, context, boundaries, n_best: 1, segments: true };
    const { segments } = await post("convert", { ...given(this.#asker()), ...request });
    if (this.status.querySelector("[role=alert]")) fill(this.status);
    return segments;
  }

  /** Asks only once the typing pauses. Suggestions are a courtesy, so a failure gives none. */
  async suggest(text, context) {
    const request = (this.#latest = { text, context, n_best: SUGGESTIONS });
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    if (request !== this.#latest || text.length < MIN_SUGGESTED_READING) return [];
    const reply = await post("predict", { ...given(this.#asker()), ...request }).catch(() => null);
    return reply?.candidates ?? [];
  }

  async readingOf(text) {
    const { user } = this.#asker();
    return (await post("reconvert", given({ text, user }))).reading;
  }

  /** Typing goes on at once. Only the next conversion waits for the lesson. */
  confirmed({ reading, text, context }) {
    const { user, model } = this.#asker();
    if (!user) return;
    this.#teaching = this.#teaching.then(() =>
      this.#teach(user, { reading, text, context, model }),
    );
  }

  async #teach(user, choice) {
    const { text } = choice;
    try {
      const { id } = await post(path`users/${user}/feedback`, choice);
      const undo = async () => {
        await remove(path`users/${user}/feedback/${id}`);
        fill(this.status, t("Forgot “{text}”.", { text }));
        this.#preview.refresh();
      };
      const learned = h("span", t("Learned “{text}” for {user}.", { text, user }));
      fill(this.status, learned, actionButton("button.quiet", t("Undo"), undo));
      this.#preview.refresh();
    } catch (error) {
      this.showError(error);
    }
  }

  showReading(reading, context) {
    this.#preview.show(reading, context);
  }

  showError(error) {
    fill(this.status, problemBox(error));
  }
}

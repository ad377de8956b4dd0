// What the input method has just taught or failed to do, under the text.

import { path, post, remove } from "../api.js";
import { t } from "../language.js";
import { askForKey, currentKey } from "../shell/key.js";
import { fill, h } from "../ui/dom.js";
import { actionButton } from "../ui/forms.js";
import { problemBox } from "../ui/notices.js";

/** `onChange` is called whenever a user has learned or forgotten something. */
export function learningStatus(area, onChange) {
  const status = h("div.learned", { role: "status" });
  const lost = h("div.stack.tight.problem");
  area.addEventListener("najimi:learn", ({ detail: { id, user, text } }) => {
    const undo = async () => {
      await remove(path`users/${user}/feedback/${id}`);
      fill(status, t("Forgot “{text}”.", { text }));
      onChange();
    };
    const learned = h("span", t("Learned “{text}” for {user}.", { text, user }));
    fill(status, learned, actionButton("button.quiet", t("Undo"), undo));
    onChange();
  });
  area.addEventListener("najimi:error", (event) => {
    event.preventDefault();
    const { status: refusal, code, problem = {}, unlearned } = event.detail;
    if (unlearned) lost.append(lostLesson(unlearned));
    if (refusal === 401) offerKeyDialog();
    else if (!unlearned) fill(status, problemBox({ status: refusal, code, facts: problem }));
  });
  area.addEventListener("najimi:compose", () => {
    if (status.querySelector("[role=alert]")) fill(status);
  });
  return [status, lost];

  /** Unlike other errors it stays while the typing goes on, or it would never be seen. */
  function lostLesson({ user, ...choice }) {
    const retry = async () => {
      await post(path`users/${user}/feedback`, choice);
      notice.remove();
      onChange();
    };
    const text = t("“{text}” was not learned.", choice);
    const notice = h(
      "div.notice.bad.spread",
      { role: "alert" },
      text,
      actionButton("button.quiet", t("Try again"), retry),
    );
    return notice;
  }

  /** The dialog opens once the typist leaves the text, which is all that the button does. */
  async function offerKeyDialog() {
    const button = h("button.quiet", { onclick: () => area.blur() }, t("Enter a key"));
    fill(status, h("span", t("This server needs an API key")), button);
    await askForKey({ refused: Boolean(currentKey()) });
    if (button.isConnected) fill(status);
  }
}

// Why a conversion came out as it did: the first candidate and the expected text, side by side.

import { given, post } from "../api.js";
import { number, t } from "../language.js";
import { may, maySeeVersions } from "../shell/rights.js";
import { dialog } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { actionButton, field } from "../ui/forms.js";
import { later } from "../ui/notices.js";
import { scrolling } from "../ui/parts.js";
import { correct } from "./correct.js";

const partNames = () => ({
  dictionary: t("Dictionary"),
  trigram: t("Trigram"),
  context_model: t("Context"),
  second_pass: t("Whole sentence"),
  version: t("Version"),
  user: t("User"),
});

/** A `conversion` is {reading, expected, context, model, user}, and only its reading is needed. */
export function fixButtons(conversion) {
  // Taking the focus would end a composition, and with it take these buttons away.
  const onmousedown = (event) => event.preventDefault();
  return h(
    "span.actions.fixes",
    { onmousedown },
    may("convert") && h("button", { type: "button", onclick: () => why(conversion) }, t("Why?")),
    maySeeVersions() &&
      h("button", { type: "button", onclick: () => correct(conversion) }, t("Fix for everyone")),
  );
}

function why({ reading, expected = "", context, model, user }) {
  const input = h("input", { name: "expected", lang: "ja", value: expected });
  const answer = h("div.stack");
  const ask = () => {
    const request = given({ text: reading, expected: input.value.trim(), context, model, user });
    later(post("explain", request).then(explanationView), answer);
    return false;
  };
  const fix = actionButton("button", t("Fix for everyone"), async () => {
    const wanted = { reading, expected: input.value.trim(), context, model };
    if (await correct(wanted)) answer.closest("dialog")?.close();
  });
  ask();
  return dialog({
    title: t("Why “{reading}” converts as it does", { reading }),
    content: [field(t("The text that you expected"), input), answer],
    confirm: t("Explain"),
    others: maySeeVersions() && fix,
    dismiss: t("Close"),
    wide: true,
    submit: ask,
  });
}

function explanationView({ candidates: [first], expected }) {
  const losses = expected?.losses ?? [];
  const rank = expected?.rank;
  const place = rank ? t("Expected: number {rank}", { rank }) : t("Expected: not in the first 100");
  const sides = [
    side(t("First"), first, "old", (word) => losses.some(({ got }) => got.includes(word))),
    expected &&
      rank !== 1 &&
      side(place, expected, "new", (word) => losses.some((loss) => loss.expected.includes(word))),
  ];
  return [
    h("p.notice", { role: "status" }, advice(first, expected)),
    h("div.sides", sides),
    h("small", t("What each model gave each word. Higher is better.")),
  ];
}

function side(title, { text, score, parts, words }, role, differs) {
  const names = Object.entries(partNames()).filter(([name]) => name in parts);
  const cells = (scores) => names.map(([name]) => h("td", number(scores[name], 1)));
  const row = ({ surface, parts: scores }) =>
    h(
      "tr",
      h("th", { scope: "row", lang: "ja" }, differs(surface) ? h("mark", surface) : surface),
      cells(scores),
    );
  const headings = [t("Word"), ...names.map(([, name]) => name)];
  return h(
    `section.side.${role}`,
    h("div.spread", h("h3", title), h("strong", number(score, 1))),
    h("p", { lang: "ja" }, text),
    scrolling(
      title,
      h(
        "table.parts",
        h(
          "thead",
          h(
            "tr",
            headings.map((name) => h("th", { scope: "col" }, name)),
          ),
        ),
        h("tbody", words.map(row)),
        h("tfoot", h("tr", h("th", { scope: "row" }, t("Total")), cells(parts))),
      ),
    ),
  );
}

function advice(first, expected) {
  if (!expected) return t("Enter the text that you expected, to see what would help.");
  const { got = first.text, expected: wanted = expected.text } = expected.losses[0] ?? {};
  const missing = expected.missing_words.map(({ surface }) => surface).join("、");
  const values = { got, wanted, missing };
  const sentences = {
    none: t("That text already comes first."),
    reading: t("That text does not seem to be read as what was typed. Check the reading."),
    missing_word: t("No dictionary has {missing}. Fixing it for everyone adds the word.", values),
    user: t("This user's learning or words put {got} above {wanted}. Choose it once more.", values),
    scope: t("The version would write {wanted}, but this input is not like its corpus.", values),
    version: t("The version's training puts {got} above {wanted}. Fix it for everyone.", values),
    style: t(
      "The house style writes {wanted} as {got}. Change the style, or choose it for yourself.",
      values,
    ),
    close: t("{wanted} loses narrowly to {got}. Choose it, or fix it for everyone.", values),
    base: t("{got} is far more usual here than {wanted}. Fix it, or train on more text.", values),
  };
  return sentences[expected.cause];
}

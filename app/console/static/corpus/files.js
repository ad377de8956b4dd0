// What became of each file of a corpus.

import { number, percent, t } from "../language.js";
import { fileRemedy } from "../refusals/explain.js";
import { h } from "../ui/dom.js";
import { badge, card, scrolling, table } from "../ui/parts.js";

export function filesCard({ files, name }) {
  if (!files.length) return null;
  const rows = files.map((file) => [
    h("span.name", file.name || name || t("The file")),
    number(file.sentences),
    outcome(file),
  ]);
  const count = files.filter(({ problem }) => problem).length;
  return card(
    t("Files"),
    count > 0 && h("p.notice.warn", t("{count file} could not be read in full.", { count })),
    scrolling(t("Files"), table([t("Name"), t("Sentences"), t("Outcome")], rows)),
  );
}

function outcome(file) {
  if (!file.problem) return badge(t("Read"), "good");
  const values = { share: percent(file.share, 0) };
  const words = {
    unread: t("Not read"),
    dropped: t("{share} of its text was not read", values),
    not_prose: t("{share} of it is not prose", values),
  };
  return h(
    "div.stack.tight",
    h("span", badge(words[file.problem], "bad")),
    file.sample ? h("q", { lang: "ja" }, file.sample) : null,
    h("small", fileRemedy(file)),
  );
}

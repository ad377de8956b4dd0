// Corpora: a place to drop files, and those already uploaded.

import { get, path, upload } from "../api.js";
import { moment, number, t } from "../language.js";
import { go } from "../shell/router.js";
import { fill, h } from "../ui/dom.js";
import { dropZone, encodingField, field, select } from "../ui/forms.js";
import { corpusName } from "../ui/names.js";
import { badge, card, disclosure, heading, pagedTable } from "../ui/parts.js";

const FORMATS = [
  "text",
  "wrapped",
  "markdown",
  "aozora",
  "tsv",
  "csv",
  "jsonl",
  "kana",
  "segmented",
  "words",
  "xlsx",
];
const MAX_NAME = 200;

export function corporaPage({ signal }) {
  const list = h("div", corpusTable());
  const formats = [["", t("Automatic")], ...FORMATS.map((name) => [name, name])];
  const options = h(
    "form.fields",
    encodingField(),
    field(t("Format"), select({ name: "format" }, formats)),
  );

  async function send(file, onProgress, count) {
    const name = [...file.name].slice(0, MAX_NAME).join("");
    const query = { name, ...Object.fromEntries(new FormData(options)) };
    const corpus = await upload("corpora", file, query, onProgress);
    const href = path`#/corpora/${corpus.id}`;
    if (count === 1 && !signal.aborted) go(href);
    else fill(list, corpusTable());
    return h("a", { href }, t("Uploaded"));
  }

  const hint = t(
    "Text, CSV, Excel, Markdown, JSON Lines or Aozora Bunko, zipped or not. Readings are optional.",
  );
  return [
    heading({ title: t("Corpora"), lead: t("Your own text, to adapt to and to test on.") }),
    card(
      null,
      dropZone(t("Drop a file here, or choose one"), hint, send),
      disclosure(t("Name the encoding or the format"), options),
    ),
    card(t("Uploaded"), list),
  ];
}

function corpusTable() {
  const size = (corpus) => {
    if (corpus.status === "ready") return number(corpus.sentences);
    return corpus.status === "failed"
      ? badge(t("Failed"), "bad")
      : badge(t("Being read"), "accent");
  };
  return pagedTable({
    load: (cursor) => get("corpora", { cursor }),
    none: t("No corpora yet. About a thousand sentences are enough for a reliable report."),
    headings: [t("Name"), t("Sentences"), t("Skipped"), t("Read as"), t("Date")],
    cells: (corpus) => [
      h("a.name", { href: path`#/corpora/${corpus.id}` }, corpusName(corpus)),
      size(corpus),
      number(corpus.skipped_count),
      `${corpus.format} · ${corpus.encoding}`,
      moment(corpus.created_at),
    ],
  });
}

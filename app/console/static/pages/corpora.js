// Corpora: a place to drop files, and those already uploaded.

import { all, get, path, upload } from "../api.js";
import { collectionField, collectionLink, collectionsCard } from "../corpus/collections.js";
import { moment, number, t } from "../language.js";
import { go } from "../shell/router.js";
import { h } from "../ui/dom.js";
import { checkbox, dropZone, encodingField, field, select } from "../ui/forms.js";
import { corpusLink } from "../ui/names.js";
import { badge, card, disclosure, heading, pagedTable } from "../ui/parts.js";
import { rosterCard } from "./roster.js";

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
  "subtitles",
  "chat",
  "html",
  "json",
  "po",
  "latex",
  "rst",
  "asciidoc",
  "eml",
  "mbox",
  "docx",
  "pptx",
  "odt",
  "odp",
  "pdf",
  "xlsx",
  "ods",
];
const MAX_NAME = 200;

export async function corporaPage({ query: address, signal }) {
  const [collections, only] = [await all("collections"), address.get("collection")];
  const collection = collectionField(collections, only);
  const formats = [["", t("Automatic")], ...FORMATS.map((name) => [name, name])];
  const options = h(
    "form.fields",
    encodingField(),
    field(t("Format"), select({ name: "format" }, formats)),
    field(
      t("Columns"),
      h("input", { name: "columns", placeholder: t("Automatic") }),
      t("Those of a table that hold text: names or numbers, with commas between"),
    ),
  );
  options.addEventListener("submit", (event) => event.preventDefault());
  const redact = checkbox(
    "redact",
    t("Replace personal data before storing"),
    t("Names, telephone numbers, addresses and long ids become ●●. Some may be missed."),
  );

  async function send(files, onProgress, label) {
    const name = [...label].slice(0, MAX_NAME).join("");
    const query = {
      name,
      collection: collection.input.value.trim(),
      ...Object.fromEntries(new FormData(options)),
    };
    if (redact.control.checked) query.redact = true;
    const corpus = await upload(
      "corpora",
      files.length > 1 ? together(files) : files[0],
      query,
      onProgress,
    );
    const href = path`#/corpora/${corpus.id}`;
    if (!signal.aborted) go(href);
    return h("a", { href }, t("Uploaded"));
  }

  const hint = t(
    "Word, PowerPoint, Excel, PDF, HTML, mail, chats, tables or text. Several files make one corpus.",
  );
  return [
    heading({ title: t("Corpora"), lead: t("Your own text, to adapt to and to test on.") }),
    card(
      null,
      collection.element,
      redact,
      dropZone(t("Drop files or a folder here, or choose files"), hint, send, { asOne: true }),
      disclosure(t("Name the encoding, the format or the columns"), options),
    ),
    collectionsCard(collections),
    card(only ? t("In {name}", { name: only }) : t("Uploaded"), corpusTable(only)),
    rosterCard(),
  ];
}

function together(files) {
  const form = new FormData();
  for (const file of files) form.append("file", file);
  return form;
}

function corpusTable(collection) {
  const size = (corpus) => {
    if (corpus.status === "ready") return number(corpus.sentences);
    return corpus.status === "failed"
      ? badge(t("Failed"), "bad")
      : badge(t("Being read"), "accent");
  };
  return pagedTable({
    load: (cursor) => get("corpora", { cursor, collection }),
    none: t("No corpora yet. About a thousand sentences are enough for a reliable report."),
    headings: [t("Name"), t("Sentences"), t("Collection"), t("Read as"), t("Date")],
    cells: (corpus) => [
      corpusLink(corpus),
      size(corpus),
      h(
        "div.actions",
        corpus.collection && collectionLink(corpus.collection),
        corpus.set_aside && badge(t("Set aside"), "warn"),
      ),
      [corpus.format, corpus.encoding].filter(Boolean).join(" · "),
      moment(corpus.created_at),
    ],
  });
}

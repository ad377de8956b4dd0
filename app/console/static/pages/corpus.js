// One corpus: how it was understood, what was skipped, and how far it is from the base.

import { follow, get, path, remove } from "../api.js";
import { fromServer, number, percent, t } from "../language.js";
import { go, refresh } from "../shell/router.js";
import { confirmedButton } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { corpusName } from "../ui/names.js";
import { later, loading } from "../ui/notices.js";
import { badge, card, figures, heading, pagedTable, skippedLines, table } from "../ui/parts.js";

const SENTENCES_A_PAGE = 8;

export async function corpusPage({ id, signal }) {
  const corpus = await get(path`corpora/${id}`);
  const train = h("a.button.primary", { href: path`#/train?corpus=${id}` }, t("Train on it"));
  const head = heading({
    title: corpusName(corpus),
    back: ["#/corpora", t("Corpora")],
    actions: [deleteButton(corpus), corpus.status === "ready" && train],
  });
  if (corpus.status === "processing") return [head, reading(corpus, signal)];
  const skipped = corpus.skipped_count > 0 && card(t("Skipped lines"), skippedLines(corpus));
  if (corpus.status === "failed") {
    return [head, h("p.notice.bad", { role: "alert" }, fromServer(corpus.error)), skipped];
  }
  const measuring = loading(t("Measuring…"));
  return [
    head,
    card(null, counts(corpus)),
    files(corpus.files),
    corpus.redacted && card(t("Personal data that was replaced"), replaced(corpus.redacted)),
    card(t("Distance from the base"), later(distance(id, signal), h("div.stack"), measuring)),
    skipped,
    card(t("As it was understood"), sentences(id)),
  ];
}

function deleteButton(corpus) {
  return confirmedButton({
    label: t("Delete"),
    title: t("Delete {name}?", { name: corpusName(corpus) }),
    warning: t("This cannot be undone."),
    action: () => remove(path`corpora/${corpus.id}`),
    done: () => go("#/corpora"),
  });
}

function reading(corpus, signal) {
  const bar = h("progress", { value: corpus.progress, "aria-label": t("Being read") });
  const done = follow(corpus.job_id, signal, (job) => (bar.value = job.progress)).then(refresh);
  return card(t("Being read"), later(done, h("div.stack"), bar));
}

function counts({ sentences, kinds, skipped_count: skipped, format, encoding, columns }) {
  const others = [
    kinds.kana_only && t("{count} in kana only", { count: kinds.kana_only }),
    kinds.without_reading && t("{count} without a reading", { count: kinds.without_reading }),
  ];
  return figures(
    [t("Sentences"), number(sentences), others.filter(Boolean).join(" · ")],
    [t("Skipped lines"), number(skipped)],
    [
      t("Format"),
      format,
      columns.length > 0 && t("From the columns {names}", { names: columns.join(", ") }),
    ],
    [t("Encoding"), encoding],
  );
}

/** One file that was read whole needs no list. */
function files(listed) {
  if (listed.length < 2 && !listed[0]?.problem) return null;
  const rows = listed.map((file) => [
    h("span.name", file.name || t("The file")),
    number(file.sentences),
    outcome(file),
  ]);
  const headings = [t("Name"), t("Sentences"), t("Outcome")];
  return card(t("Files"), h("div.scroll", { tabindex: 0 }, table(headings, rows)));
}

function outcome({ problem, share, sample, remedy }) {
  if (!problem) return badge(t("Read"), "good");
  const values = { share: percent(share, 0) };
  const words = {
    unread: t("Not read"),
    dropped: t("{share} of its text was not read", values),
    not_prose: t("{share} of it is not prose", values),
  };
  return h(
    "div.stack",
    h("span", badge(words[problem], "bad")),
    sample && h("q", { lang: "ja" }, sample),
    h("small", fromServer(remedy)),
  );
}

function replaced({ name, phone, email, address, id }) {
  return figures(
    [t("People's names"), number(name)],
    [t("Telephone numbers"), number(phone)],
    [t("Mail addresses"), number(email)],
    [t("Street addresses"), number(address)],
    [t("Long ids"), number(id)],
  );
}

async function distance(id, signal) {
  const analysis = await get("domains", { corpus_id: id }, signal);
  const [fit] = analysis.fits;
  const own = analysis.domains.findIndex(({ kind }) => kind === "corpus");
  const bits = analysis.cross_entropy[own];
  const words = fit.new_words.map(({ surface, reading, count }) =>
    h("li.chip", { title: reading }, surface, h("small", number(count))),
  );
  return [
    figures(
      [
        t("Distance"),
        t("{bits} bits", { bits: number(bits[1 - own] - bits[own], 1) }),
        t("How unlike the base's text this corpus is. The larger, the more adapting can gain"),
      ],
      [
        t("Cross entropy"),
        t("{bits} bits", { bits: number(fit.cross_entropy, 1) }),
        t("How hard each word is for the base to predict. Higher is less familiar"),
      ],
      [
        t("Unknown words"),
        percent(fit.unknown_rate),
        t("Words that the base's trigram has never seen"),
      ],
    ),
    words.length > 0 && [
      h("h3", t("The most frequent unknown words")),
      h("ul.chips", { lang: "ja" }, words),
    ],
    analysis.warnings.map((warning) => h("small", fromServer(warning))),
  ];
}

function sentences(id) {
  return pagedTable({
    load: (cursor) => get(path`corpora/${id}/sentences`, { cursor, limit: SENTENCES_A_PAGE }),
    none: t("No sentences."),
    headings: [t("Text"), t("Reading")],
    cells: ({ text, reading }) => [
      h("span", { lang: "ja" }, text ?? "—"),
      h("span.muted", { lang: "ja" }, reading ?? "—"),
    ],
  });
}

// One corpus: whether to train on it, what was read and lost, and what it would teach.

import { all, follow, get, patch, path, remove } from "../api.js";
import { assess } from "../corpus/advice.js";
import { collectionLink, membershipButton, setAsideNotice } from "../corpus/collections.js";
import { filesCard } from "../corpus/files.js";
import { termsEditor } from "../corpus/terms.js";
import { number, t } from "../language.js";
import { maySeeVersions } from "../shell/rights.js";
import { go, refresh } from "../shell/router.js";
import { confirmedButton, renameButton } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { actionButton } from "../ui/forms.js";
import { corpusLink, corpusName, versionLink } from "../ui/names.js";
import { later, loading, problemBox } from "../ui/notices.js";
import { card, facts, figures, heading, japanese, pagedTable, skippedLines } from "../ui/parts.js";
import { failureOf } from "../ui/training.js";

const SENTENCES_A_PAGE = 8;

export async function corpusPage({ id, signal }) {
  const [corpus, corpora, versions] = await Promise.all([
    get(path`corpora/${id}`),
    all("corpora"),
    maySeeVersions() ? all("models") : [],
  ]);
  const head = (...actions) =>
    heading({
      title: corpusName(corpus),
      back: ["#/corpora", t("Corpora")],
      actions: [...deleteAndRename(corpus), ...actions],
    });
  if (corpus.status === "processing") return [head(), reading(corpus, signal)];
  const skipped = corpus.skipped_count > 0 && card(t("Skipped lines"), skippedLines(corpus));
  if (corpus.status === "failed") {
    return [head(), problemBox(failureOf(await get(path`jobs/${corpus.job_id}`))), skipped];
  }
  const terms = corpus.kinds.labelled > 0 && termsEditor(id, signal);
  const train = async () => go(path`#/train?corpus=${terms ? await terms.saved() : id}`);
  const assessed = assess(corpus, signal);
  const measures = assessed.then(
    ([, found]) => found && card(t("Distance from the base"), found),
    () => null,
  );
  return [
    head(membershipButton(corpus), maySeeVersions() && trainLink(id, train)),
    later(
      assessed.then(([verdict]) => verdict),
      h("div.stack"),
      loading(t("Measuring…")),
    ),
    setAsideNotice(corpus),
    related(corpus, corpora, versions),
    filesCard(corpus),
    terms && terms.element,
    corpus.redacted && card(t("Personal data that was replaced"), replaced(corpus.redacted)),
    card(t("As it was understood"), counts(corpus), sentences(id)),
    skipped,
    later(measures, h("div.stack.problem"), null),
  ];
}

/** Readings that were edited and not yet saved must not be left behind. */
function trainLink(id, train) {
  const link = actionButton("a.button.primary", t("Train on it"), train);
  link.removeAttribute("type");
  link.href = path`#/train?corpus=${id}`;
  link.addEventListener("click", (event) => event.preventDefault());
  return link;
}

function deleteAndRename(corpus) {
  const route = path`corpora/${corpus.id}`;
  return [
    confirmedButton({
      label: t("Delete"),
      title: t("Delete {name}?", { name: corpusName(corpus) }),
      warning: t("This cannot be undone."),
      action: () => remove(route),
      done: () => go("#/corpora"),
    }),
    renameButton({
      name: corpus.name ?? corpusName(corpus),
      save: (name) => patch(route, { name }),
      done: refresh,
    }),
  ];
}

function related({ id, revises, collection }, corpora, versions) {
  const uses = ({ corpus_id: used, inherited }) => used === id && !inherited;
  const rows = facts(
    [t("Collection"), collection ? [collectionLink(collection)] : []],
    [t("A revision of"), corpora.filter((other) => other.id === revises).map(corpusLink)],
    [t("With corrected readings"), corpora.filter((other) => other.revises === id).map(corpusLink)],
    [
      t("Versions that use it"),
      versions.filter((version) => version.corpora.some(uses)).map(versionLink),
    ],
  );
  return rows && card(null, rows);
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

function replaced({ name, phone, email, address, id }) {
  return figures(
    [t("People's names"), number(name)],
    [t("Telephone numbers"), number(phone)],
    [t("Mail addresses"), number(email)],
    [t("Street addresses"), number(address)],
    [t("Long ids"), number(id)],
  );
}

function sentences(id) {
  return pagedTable({
    load: (cursor) => get(path`corpora/${id}/sentences`, { cursor, limit: SENTENCES_A_PAGE }),
    none: t("No sentences."),
    headings: [t("Text"), t("Reading")],
    cells: ({ text, reading }) => [
      japanese(text ?? "—"),
      h("span.muted", { lang: "ja" }, reading ?? "—"),
    ],
  });
}

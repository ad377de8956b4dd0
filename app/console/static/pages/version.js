// One version: its report against its parent, and what can be done with it.

import { promote } from "../alias/promote.js";
import { all, download, get, patch, path, post, remove } from "../api.js";
import { collectionLink } from "../corpus/collections.js";
import { remake } from "../fix/correct.js";
import { moment, number, t } from "../language.js";
import { reportView } from "../report/report.js";
import { may } from "../shell/rights.js";
import { go, refresh } from "../shell/router.js";
import { confirmedButton, renameButton } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { actionButton } from "../ui/forms.js";
import { aliasBadges, corpusLink, versionLink, versionName } from "../ui/names.js";
import { empty } from "../ui/notices.js";
import { card, disclosure, facts, figures, heading, table } from "../ui/parts.js";
import { openReport, versionFrom } from "../ui/training.js";
import { termsCard } from "./terms.js";

export async function versionPage({ id: name }) {
  const [version, versions, corpora] = await Promise.all([
    get(path`models/${name}`),
    all("models"),
    all("corpora"),
  ]);
  const { id, parent } = version;
  const report = parent && (await get(path`models/${id}/report`));
  const aliases = versions.flatMap((other) => other.aliases);
  const serve = async () => (await promote(version, aliases)) && refresh();
  const served = versions.find((other) => other.aliases.includes("default"));
  const rival = report && versions.find((other) => other.id === report.old.model);
  const origin =
    report &&
    h(
      "span",
      t("Compared with"),
      " ",
      rival ? versionLink(rival) : t("the version that it was made from, which is not here"),
    );
  const rename = renameButton({
    name: versionName(version),
    save: (name) => patch(path`models/${id}`, { name }),
    done: refresh,
  });
  return [
    heading({
      title: versionName(version),
      back: ["#/versions", t("Versions")],
      lead: h("span.actions", aliasBadges(version), origin, h("span", moment(version.created_at))),
      actions: [
        parent && rename,
        may("convert") &&
          h("a.button", { href: path`#/type?model=${id}&rival=${parent ?? ""}` }, t("Try it")),
        h("a.button", { href: path`#/compare?new=${id}` }, t("Compare")),
        version.has_style &&
          h("a.button", { href: path`#/style?model=${id}` }, t("Open its style")),
        h("button.primary", { onclick: serve }, may("admin") ? t("Promote") : t("Ask the gate")),
      ],
    }),
    retraining(version, versions),
    version.has_old_corrections && remaking(version),
    report
      ? reportView(report, { route: path`models/${id}/differences` }, version, served.id)
      : card(
          null,
          empty(t("A base has no parent, and so no report. Compare it with another version.")),
        ),
    corrections(version.params.corrections),
    parent && termsCard(version),
    details(version, versions, corpora),
  ];
}

/** Its ancestors are trained again too, each on the one before. */
function retraining(version, versions) {
  const reasons = [
    version.personal_data_protection === "limited" &&
      t("Its protection of personal data is limited: it may predict names from its corpus."),
    version.on_old_base &&
      version.job_id &&
      t("This version was made on an older base. The new one converts better."),
  ].filter(Boolean);
  if (!reasons.length) return null;
  if (!version.job_id) return h("p.notice", reasons[0], " ", t("Train a new one on its text."));
  const chain = ({ id, parent }) =>
    parent ? [...chain(versions.find((other) => other.id === parent)), id] : [];
  const status = h("div");
  const retrain = async () => {
    let parent = "base";
    for (const id of chain(version)) {
      parent = await versionFrom(await post(path`models/${id}/retrain`, { parent }), status);
    }
    openReport(parent);
  };
  return offer(reasons.join(" "), t("Train it again on the new base"), retrain, status);
}

function remaking(version) {
  const status = h("div");
  const reason = t(
    "Its corrections were made by release 0.2.0, and can break like-sounding phrases.",
  );
  return offer(reason, t("Make the corrections again"), () => remake(version, status), status);
}

function offer(reason, label, action, status) {
  const row = h("div.spread", h("p", reason), actionButton("button", label, action));
  return h("div.notice.stack.tight", row, status);
}

function corrections(list) {
  if (!Array.isArray(list) || !list.length) return null;
  const rows = list.map(({ reading, text, context }) => [reading, text, context ?? ""]);
  return card(
    t("Corrections"),
    table([t("Reading"), t("Right text"), t("Text to the left")], rows),
    h(
      "p.muted",
      t("Promoting this version pins them, so that no later version can lose them unnoticed."),
    ),
  );
}

/** A row for each value, however deep. One that was left to its default is null, and has none. */
function settings(values, within = []) {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === null || ["corrections", "spellings"].includes(name)) return [];
    const names = name === "settings" ? within : [...within, name];
    if (typeof value === "object" && !Array.isArray(value)) return settings(value, names);
    return [[names.join(" › "), [value].flat().join(", ")]];
  });
}

function related(version, versions, corpora) {
  const used = (...roles) =>
    corpora
      .filter(({ id }) =>
        version.corpora.some((use) => use.corpus_id === id && roles.includes(use.role)),
      )
      .map(corpusLink);
  return facts(
    [
      t("Learned from"),
      version.collection ? [collectionLink(version.collection)] : used("train", "unlabelled"),
    ],
    [t("Checked on"), used("heldout", "test", "guard")],
    [t("Made from"), versions.filter(({ id }) => id === version.parent).map(versionLink)],
    [
      t("Versions made from it"),
      versions.filter(({ parent }) => parent === version.id).map(versionLink),
    ],
  );
}

function details(version, versions, corpora) {
  const { id, sizes, params, notes } = version;
  const base = versions.find((other) => other.id === version.base);
  const own = (size) => number(Math.max(0, sizes[size] - (base?.sizes[size] ?? 0)));
  const scopes = { matching: t("Text like the corpus"), everywhere: t("All text") };
  const protections = {
    full: t("Protected"),
    limited: t("Partly protected"),
    off: t("Not protected"),
  };
  const exported = (query) => () => download(path`models/${id}/export`, query);
  const deleteButton = confirmedButton({
    label: t("Delete"),
    title: t("Delete {name}?", { name: versionName(version) }),
    warning: t("This cannot be undone."),
    action: () => remove(path`models/${id}`),
    done: () => go("#/versions"),
  });
  return card(
    t("This version"),
    notes !== "" && h("p", notes),
    related(version, versions, corpora),
    figures(
      ...(params.scope ? [[t("Applies to"), scopes[params.scope]]] : []),
      [t("Personal data"), protections[version.personal_data_protection]],
      [t("Added words"), own("added_words")],
    ),
    disclosure(
      t("Technical settings"),
      table([t("Setting"), t("Value")], settings({ id, method: version.method, ...params, sizes })),
    ),
    h(
      "div.actions",
      actionButton("button", t("Export"), exported()),
      version.parent &&
        actionButton("button", t("Export without sentences"), exported({ sentences: false })),
      version.parent && deleteButton,
    ),
  );
}

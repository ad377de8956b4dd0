// One version: its report against its parent, and what can be done with it.

import { all, download, get, path, remove } from "../api.js";
import { moment, number, t } from "../language.js";
import { promote } from "../report/gate.js";
import { reportView } from "../report/report.js";
import { go, refresh } from "../shell/router.js";
import { confirmedButton } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { actionButton } from "../ui/forms.js";
import { aliasBadges, versionLinkById, versionName } from "../ui/names.js";
import { empty } from "../ui/notices.js";
import { card, disclosure, figures, heading, table } from "../ui/parts.js";

export async function versionPage({ id: name }) {
  const [version, versions] = await Promise.all([get(path`models/${name}`), all("models")]);
  const { id, parent } = version;
  const report = parent && (await get(path`models/${id}/report`));
  const aliases = versions.flatMap((other) => other.aliases);
  const serve = async () => (await promote(version, aliases)) && refresh();
  const origin = parent && h("span", t("Compared with"), " ", versionLinkById(versions, parent));
  return [
    heading({
      title: versionName(version),
      back: ["#/versions", t("Versions")],
      lead: h("span.actions", aliasBadges(version), origin, h("span", moment(version.created_at))),
      actions: [
        h("a.button", { href: path`#/type?model=${id}&rival=${parent ?? ""}` }, t("Try it")),
        h("a.button", { href: path`#/compare?new=${id}` }, t("Compare")),
        h("button.primary", { onclick: serve }, t("Promote")),
      ],
    }),
    report
      ? reportView(report, { route: path`models/${id}/differences` })
      : card(
          null,
          empty(t("A base has no parent, and so no report. Compare it with another version.")),
        ),
    details(version, versions),
  ];
}

/** A row for each value, however deep. One that was left to its default is null, and has none. */
function settings(values, within = []) {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === null) return [];
    const names = name === "settings" ? within : [...within, name];
    if (typeof value === "object" && !Array.isArray(value)) return settings(value, names);
    return [[names.join(" › "), [value].flat().join(", ")]];
  });
}

function details(version, versions) {
  const { id, sizes, params, notes } = version;
  const base = versions.find((other) => other.id === version.base);
  const own = (size) => number(Math.max(0, sizes[size] - (base?.sizes[size] ?? 0)));
  const scopes = { matching: t("Text like the corpus"), everywhere: t("All text") };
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
    figures(
      [t("Method"), version.method, params.chosen],
      ...(params.scope ? [[t("Applies to"), scopes[params.scope]]] : []),
      [t("N-grams"), number(sizes.unigrams + sizes.bigrams + sizes.trigrams)],
      [t("Added words"), own("added_words")],
      [t("Weights"), own("weights")],
    ),
    disclosure(t("Technical settings"), table([t("Setting"), t("Value")], settings({ id, ...params }))),
    h(
      "div.actions",
      actionButton("button", t("Export"), () => download(path`models/${id}/export`)),
      version.parent && deleteButton,
    ),
  );
}

// Versions: what each alias serves, and the lineage.

import { aliasRow } from "../alias/row.js";
import { all, path, upload } from "../api.js";
import { moment, t } from "../language.js";
import { go } from "../shell/router.js";
import { h } from "../ui/dom.js";
import { dropZone } from "../ui/forms.js";
import { aliasBadges, versionLink } from "../ui/names.js";
import { empty } from "../ui/notices.js";
import { badge, card, disclosure, heading } from "../ui/parts.js";

export async function versionsPage({ signal }) {
  const [versions, aliases] = await Promise.all([all("models"), all("aliases")]);
  const movable = aliases.filter(({ name }) => name !== "base");
  const train = h("a.button.primary", { href: "#/train" }, t("Train a version"));
  const receive = async ([file], onProgress) => {
    const version = await upload("models/import", file, {}, onProgress);
    if (!signal.aborted) go(path`#/versions/${version.id}`);
    return versionLink(version);
  };
  const importer = dropZone(
    t("Drop a file here, or choose one"),
    t("A .najimi file, as exported."),
    receive,
  );
  return [
    heading({
      title: t("Versions"),
      lead: t("A version never changes. Clients name an alias, which moves only through the gate."),
      actions: h("a.button", { href: "#/compare" }, t("Compare two versions")),
    }),
    card(
      t("Being served"),
      h(
        "ul.rows",
        movable.map((alias) => aliasRow(alias, versions)),
      ),
    ),
    card(
      t("Lineage"),
      h("div.lineage", branch(versions, null)),
      versions.every(({ parent }) => !parent) && empty(t("There is only the base so far."), train),
      disclosure(t("Import a version"), importer),
    ),
  ];
}

function branch(versions, parent) {
  const children = versions.filter((version) => version.parent === parent);
  const item = (version) => {
    const idle = version.parent && !version.changed ? badge(t("No change")) : null;
    const dated = version.on_old_base ? badge(t("Older base")) : null;
    const about = h("small", `${version.method} · ${moment(version.created_at)}`);
    const line = h(
      "div.spread",
      h("div.actions", versionLink(version), aliasBadges(version), idle, dated),
      about,
    );
    return h("li", line, branch(versions, version.id));
  };
  return children.length > 0 && h("ul", children.map(item));
}

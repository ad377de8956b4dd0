// Any two versions on any text. The address holds their ids, so a comparison can be shared.

import { all, follow, get } from "../api.js";
import { t } from "../language.js";
import { reportView } from "../report/report.js";
import { amendAddress, go } from "../shell/router.js";
import { h } from "../ui/dom.js";
import { field, form, select } from "../ui/forms.js";
import { corpusChoices, versionName } from "../ui/names.js";
import { later, loading } from "../ui/notices.js";
import { card, heading } from "../ui/parts.js";
import { failureOf } from "../ui/training.js";

const OWN_TESTS = "tests";

export async function comparePage({ query, signal }) {
  const [versions, corpora] = await Promise.all([all("models"), all("corpora")]);
  const find = (name) => versions.find(({ id, aliases }) => id === name || aliases.includes(name));
  const newer = query.get("new") ?? versions[0].id;
  const served = find("default");
  const older = query.get("old") ?? ((served === find(newer) && served.parent) || served.id);
  const asked = {
    old: find(older)?.id ?? older,
    new: find(newer)?.id ?? newer,
    corpus_id: query.get("corpus_id"),
  };
  if (asked.corpus_id) amendAddress(asked);
  const label = (version) => [versionName(version), ...version.aliases].join(" · ");
  const models = versions.map((version) => [version.id, label(version)]);
  const texts = [[OWN_TESTS, t("The new version's test sentences")], ...corpusChoices(corpora)];
  const chooser = form(
    (values) => go(`#/compare?${new URLSearchParams(values)}`),
    h(
      "div.fields",
      field(t("Old"), select({ name: "old" }, models, asked.old)),
      field(t("New"), select({ name: "new" }, models, asked.new)),
      field(t("Test on"), select({ name: "corpus_id" }, texts, asked.corpus_id)),
    ),
    h("div.actions", h("button.primary", t("Compare"))),
  );
  return [
    heading({ title: t("Compare two versions"), back: ["#/versions", t("Versions")] }),
    card(null, chooser),
    asked.corpus_id && result(asked, signal),
  ];
}

function result(query, signal) {
  const bar = h("progress", { hidden: true, "aria-label": t("Progress") });
  const compare = async () => {
    const reply = await get("compare", query, signal);
    if ("verdict" in reply) return reportView(reply, { route: "compare/differences", query });
    const show = ({ progress }) => Object.assign(bar, { hidden: false, value: progress });
    const job = await follow(reply.id, signal, show);
    if (job.status !== "succeeded") throw failureOf(job);
    return compare();
  };
  return later(compare(), h("div.sections"), [loading(t("Converting with both versions…")), bar]);
}

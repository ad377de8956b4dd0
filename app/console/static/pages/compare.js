// Any two versions on any corpus. The address holds all three, so a comparison can be shared.

import { all, follow, get } from "../api.js";
import { t } from "../language.js";
import { reportView } from "../report/report.js";
import { go } from "../shell/router.js";
import { h } from "../ui/dom.js";
import { field, form, select } from "../ui/forms.js";
import { corpusChoices, versionChoices } from "../ui/names.js";
import { empty, later, loading } from "../ui/notices.js";
import { card, heading } from "../ui/parts.js";

export async function comparePage({ query, signal }) {
  const [versions, corpora] = await Promise.all([all("models"), all("corpora")]);
  const head = heading({ title: t("Compare two versions"), back: ["#/versions", t("Versions")] });
  const [models, texts] = [versionChoices(versions), corpusChoices(corpora)];
  if (!texts.length) {
    const upload = h("a.button.primary", { href: "#/corpora" }, t("Upload a corpus"));
    return [head, card(null, empty(t("A comparison needs text to test on."), upload))];
  }
  const newer = query.get("new") ?? versions[0].id;
  const served = versions.find(({ aliases }) => aliases.includes("default"));
  const asked = {
    old: query.get("old") ?? (served.id === newer && served.parent ? served.parent : "default"),
    new: newer,
    corpus_id: query.get("corpus_id"),
  };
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
  return [head, card(null, chooser), asked.corpus_id && result(asked, signal)];
}

function result(asked, signal) {
  const bar = h("progress", { hidden: true, "aria-label": t("Progress") });
  const compare = async () => {
    const reply = await get("compare", asked, signal);
    if ("verdict" in reply) {
      // By id, in case an alias moves while the sentences are being paged through.
      const query = { ...asked, old: reply.old.model, new: reply.new.model };
      return reportView(reply, { route: "compare/differences", query });
    }
    const show = ({ progress }) => Object.assign(bar, { hidden: false, value: progress });
    const job = await follow(reply.id, signal, show);
    if (job.status !== "succeeded") throw new Error(job.error ?? t("Cancelled"));
    return compare();
  };
  return later(compare(), h("div.sections"), [loading(t("Converting with both versions…")), bar]);
}

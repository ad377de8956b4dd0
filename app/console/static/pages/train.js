// Train: the form that starts a job.

import { all, get, given } from "../api.js";
import { fromServer, t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { field, form, select } from "../ui/forms.js";
import { corpusChoices, versionChoices } from "../ui/names.js";
import { empty } from "../ui/notices.js";
import { card, disclosure, heading } from "../ui/parts.js";
import { startJob } from "../ui/training.js";
import { jobList } from "./jobs.js";

const COLLECTION = "collection:";

export async function trainPage({ query, signal }) {
  const [collections, corpora, versions, aliases, methods] = await Promise.all([
    all("collections"),
    all("corpora"),
    all("models"),
    all("aliases"),
    get("methods"),
  ]);
  const jobs = await jobList(corpora, signal);
  const choices = corpusChoices(corpora);
  const hasRules = ({ policy, model }) =>
    policy.pinned.length > 0 ||
    versions.some(({ id, has_style, collection }) => id === model && (has_style || collection));
  const upload = h("a.button.primary", { href: "#/corpora" }, t("Upload a corpus"));
  const start = choices.length
    ? trainingForm(
        {
          corpora: choices,
          collections: collections.map(({ name }) => [
            COLLECTION + name,
            t("All of the collection {name}", { name }),
          ]),
          versions,
          withRules: aliases.filter(hasRules).map(({ name }) => name),
          methods: methods.items.filter(({ name }) => !["correct", "style"].includes(name)),
        },
        query.has("collection") ? COLLECTION + query.get("collection") : query.get("corpus"),
        jobs.add,
      )
    : empty(t("Training needs some of your text first."), upload);
  return [
    heading({
      title: t("Train"),
      lead: t(
        "Training makes a new version. Nothing that is being served changes until you promote it.",
      ),
    }),
    h("div.columns", card(t("New version"), start), card(t("Jobs"), jobs.element)),
  ];
}

function trainingForm({ corpora, collections, versions, withRules, methods }, chosen, onStart) {
  const names = methods.map(({ name }) => [name, name]);
  const method = select({ name: "method" }, names, methods.find((m) => m.default).name);
  const [summary, parameters] = [h("span"), h("div.fields")];
  const describe = () => {
    const about = methods.find(({ name }) => name === method.value);
    fill(summary, fromServer(about.summary));
    fill(parameters, Object.entries(about.params.properties ?? {}).map(parameterField));
  };
  method.addEventListener("change", describe);
  describe();

  const optional = (name, none) => select({ name }, [["", none], ...corpora]);
  const submit = async ({ corpus_id: text, guard, max_sentences: most, ...values }) => {
    const filled = [...parameters.querySelectorAll("[data-name]")].filter(({ value }) =>
      value.trim(),
    );
    const params = Object.fromEntries(
      filled.map((input) => [input.dataset.name, parsed(input.value)]),
    );
    const parent =
      versions.find(({ aliases }) => aliases.includes(values.parent))?.id ?? values.parent;
    const source = text.startsWith(COLLECTION)
      ? { collection: text.slice(COLLECTION.length) }
      : { corpus_id: text };
    const request = { ...values, ...source, parent, max_sentences: most && Number(most), params };
    onStart(await startJob({ ...given(request), guard_corpus_ids: guard ? [guard] : [] }));
  };
  return form(
    submit,
    field(t("Corpus"), select({ name: "corpus_id" }, [...corpora, ...collections], chosen)),
    field(t("Method"), method, summary),
    field(t("Name"), h("input", { name: "name", maxlength: 200, placeholder: t("Optional") })),
    withRules.length > 0 &&
      field(
        t("Keep the corrections and style of"),
        select(
          { name: "rules_of" },
          [...withRules.map((name) => [name, name]), ["", t("None")]],
          withRules.includes("default") ? "default" : "",
        ),
      ),
    disclosure(
      t("More settings"),
      h(
        "div.fields",
        field(t("Start from"), select({ name: "parent" }, versionChoices(versions), "base")),
        field(
          t("Most sentences to use"),
          h("input", { name: "max_sentences", type: "number", min: 1 }),
        ),
        field(t("Tune on"), optional("heldout_corpus_id", t("A part of the corpus"))),
        field(t("Test on"), optional("test_corpus_id", t("A part of the corpus"))),
        field(t("Must not get worse on"), optional("guard", t("Everyday sentences alone"))),
        field(t("More text, as kana alone"), optional("unlabelled_corpus_id", t("None"))),
      ),
      h("h3", t("The method's parameters")),
      parameters,
    ),
    h("div.actions", h("button.primary", t("Start training"))),
  );
}

/** Built from the method's JSON Schema, so a new method needs no change here. */
function parameterField([name, schema]) {
  const fallback = schema.default ?? null;
  const placeholder = fallback === null ? t("Automatic") : String(fallback);
  const attributes = { "data-name": name, title: schema.description };
  const control = schema.enum
    ? select(attributes, [["", t("Automatic")], ...schema.enum.map((value) => [value, value])])
    : h("input", { ...attributes, placeholder });
  return field(name, control);
}

/** A value is JSON where it can be, once full-width digits have been made plain. */
function parsed(text) {
  try {
    return JSON.parse(text.normalize("NFKC"));
  } catch {
    return text;
  }
}

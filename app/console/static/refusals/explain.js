// A refusal in the page's language and terms, from the API's `cause` and `params`.

import { get, path } from "../api.js";
import { filled, fromServer, language, t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { versionLink } from "../ui/names.js";
import { ENGLISH } from "./english.js";
import { JAPANESE } from "./japanese.js";

/** Undefined for a cause that a later release has added. */
export function causeText({ cause, params }) {
  const text = (language() === "ja" ? JAPANESE : ENGLISH)[cause];
  return text && filled(text, params);
}

/** `form` is the one that was sent, whose labels name its fields. */
export function explanation(facts, form) {
  const text = causeText(facts);
  if (!text) return facts.detail && asTheServerSaidIt(facts.detail);
  const { faults = [], files = [], lines = [] } = facts.params ?? {};
  const items = [
    ...faults.map((fault) => `${labelOf(fault.field, form)}: ${faultText(fault)}`),
    ...files.filter(({ name }) => name).map((file) => `${file.name}: ${fileRemedy(file)}`),
    ...lines.map(({ line, reason }) => `${t("Line {line}", { line })}: ${fromServer(reason)}`),
    ...dependants(facts.dependants ?? {}),
  ];
  const list = items.map((item) => h("li", item));
  return [h("p", text), list.length > 0 && h("ul.reasons", list)];
}

export const fileRemedy = (file) => causeText(file) ?? fromServer(file.remedy);

function asTheServerSaidIt(detail) {
  const said = h("p", { lang: "en" }, detail);
  if (language() === "en") return said;
  return h("details", h("summary", t("Details for whoever runs the server")), said);
}

function labelOf(field, form) {
  const name = CSS.escape(field);
  const control = form?.querySelector(`[name="${name}"], [data-name="${name}"]`);
  return control?.labels?.[0]?.textContent ?? t("An entry");
}

function faultText({ type, bound }) {
  const texts = {
    greater_than_equal: t("Give {bound} or more.", { bound: String(bound) }),
    greater_than: t("Give more than {bound}.", { bound: String(bound) }),
    less_than_equal: t("Give {bound} or less.", { bound: String(bound) }),
    less_than: t("Give less than {bound}.", { bound: String(bound) }),
    string_too_long: t("Use at most {bound character}.", { bound }),
    too_long: t("Give at most {bound}.", { bound }),
  };
  if (/missing|too_short/.test(type)) return t("Fill it in.");
  if (/^(int|float|finite)_/.test(type)) return t("Give a number.");
  return texts[type] ?? t("That value cannot be used.");
}

function dependants({ aliases = [], versions = [], jobs = [] }) {
  const named = (id) => {
    const place = h("span", t("Version"));
    get(path`models/${id}`).then(
      (version) => fill(place, versionLink(version)),
      () => {},
    );
    return place;
  };
  return [
    ...aliases.map((name) => h("a", { href: "#/versions" }, t("The alias {name}", { name }))),
    ...versions.map(named),
    ...(jobs.length
      ? [h("a", { href: "#/train" }, t("{count job} in progress", { count: jobs.length }))]
      : []),
  ];
}

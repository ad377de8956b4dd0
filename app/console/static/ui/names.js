// How versions, corpora and users are named, linked and chosen.

import { path } from "../api.js";
import { t } from "../language.js";
import { h } from "./dom.js";

// Ids begin with a time, so only their ends tell them apart.
const ID_END = 6;

/** One without a name goes by what it fixes, or by what it learned from. */
export function versionName({ id, name, method, params, corpora, collection }) {
  const [first, ...more] = Array.isArray(params.corrections) ? params.corrections : [];
  if (name) return name;
  if (first) {
    const values = { text: first.text, count: more.length };
    return more.length ? t("Fix: {text} and {count} more", values) : t("Fix: {text}", values);
  }
  const source =
    collection ?? corpora.find(({ role, inherited }) => role === "train" && !inherited)?.name;
  return `${method === "style" ? t("House style") : (source ?? method)} ${id.slice(-ID_END)}`;
}

export function corpusName({ id, name, revises }) {
  const own = name ?? `${t("Corpus")} ${id.slice(-ID_END)}`;
  return revises ? t("{name} (revision {end})", { name: own, end: id.slice(-ID_END) }) : own;
}

export const versionLink = (version) =>
  h("a.name", { href: path`#/versions/${version.id}` }, versionName(version));

export const corpusLink = (corpus) =>
  h("a.name", { href: path`#/corpora/${corpus.id}` }, corpusName(corpus));

export function versionNameById(versions, id) {
  const version = versions.find((other) => other.id === id);
  return version ? versionName(version) : id;
}

export function versionLinkById(versions, id) {
  const version = versions.find((other) => other.id === id);
  return version ? versionLink(version) : h("span.muted", t("A deleted version"));
}

export const aliasBadges = (version) =>
  version.aliases.map((alias) => h("a.badge.accent", { href: "#/versions" }, alias));

/** Aliases first, since they follow promotions. */
export function versionChoices(versions) {
  const aliases = versions.flatMap((version) =>
    version.aliases.map((alias) => [alias, `${alias} → ${versionName(version)}`]),
  );
  return [...aliases.sort(), ...versions.map((version) => [version.id, versionName(version)])];
}

export function corpusChoices(corpora) {
  const label = (corpus) =>
    t("{name} ({count sentence})", { name: corpusName(corpus), count: corpus.sentences });
  return corpora.filter(({ status }) => status === "ready").map((c) => [c.id, label(c)]);
}

/** A user's name is one part of a path, so it cannot hold a slash or be a dot or two. */
export const userInput = (attributes) =>
  h("input", { name: "user", maxlength: 200, pattern: "(?!\\.\\.?$)[^\\/]+", ...attributes });

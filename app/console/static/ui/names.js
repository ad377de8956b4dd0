// How versions, corpora and users are named and chosen.

import { path } from "../api.js";
import { t } from "../language.js";
import { h } from "./dom.js";
import { badge } from "./parts.js";

// Ids begin with a time, so only their ends tell them apart.
const ID_END = 6;

export const versionName = (version) =>
  version.name ?? `${version.method} ${version.id.slice(-ID_END)}`;

export const corpusName = (corpus) => corpus.name ?? corpus.id;

export const versionLink = (version) =>
  h("a.name", { href: path`#/versions/${version.id}` }, versionName(version));

export function versionLinkById(versions, id) {
  const version = versions.find((other) => other.id === id);
  return version ? versionLink(version) : h("span.muted", t("A deleted version"));
}

export const aliasBadges = (version) => version.aliases.map((alias) => badge(alias, "accent"));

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

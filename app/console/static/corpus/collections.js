// Collections: the list of them, and a corpus's place in one.

import { all, patch, path, put, remove } from "../api.js";
import { number, t } from "../language.js";
import { maySeeVersions } from "../shell/rights.js";
import { refresh } from "../shell/router.js";
import { confirmedButton, dialog } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { actionButton, field } from "../ui/forms.js";
import { badge, card, table } from "../ui/parts.js";

export const collectionLink = (name) =>
  h("a.name", { href: path`#/corpora?collection=${name}` }, name);

export function collectionField(collections, value) {
  const list = "collections";
  const attributes = {
    name: "collection",
    maxlength: 200,
    pattern: "[^.\\/][^\\/]*",
    placeholder: t("None"),
  };
  const input = h("input", { ...attributes, list, value });
  const known = h(
    "datalist",
    { id: list },
    collections.map(({ name }) => h("option", { value: name })),
  );
  const hint = t("A set of corpora that grows, and is trained on as one. A new name makes one.");
  return { input, element: h("div.inline", field(t("Collection"), input, hint), known) };
}

export function collectionsCard(collections) {
  const rows = collections.map((each) => [
    h(
      "div.actions",
      collectionLink(each.name),
      each.set_aside.length > 0 &&
        badge(t("{count} set aside", { count: each.set_aside.length }), "warn"),
    ),
    number(each.corpus_ids.length),
    number(each.sentences),
    each.keep_days ? t("The last {count day}", { count: each.keep_days }) : t("All text"),
    h("div.actions.end", actions(each)),
  ]);
  const headings = [t("Name"), t("Corpora"), t("Sentences"), t("Keeps"), ""];
  return rows.length > 0 && card(t("Collections"), table(headings, rows));
}

function actions({ name, keep_days: days }) {
  const route = path`collections/${name}`;
  const keep = async () => {
    const input = h("input", {
      name: "keep_days",
      type: "number",
      min: 1,
      value: days,
      placeholder: t("No limit"),
    });
    const submit = (values) => put(route, { keep_days: Number(values.keep_days) || null });
    const content = field(t("Days of text to train on"), input);
    if (await dialog({ title: name, content, confirm: t("Save"), submit })) refresh();
  };
  return [
    maySeeVersions() &&
      h("a.button", { href: path`#/train?collection=${name}` }, t("Train on all of it")),
    h("button", { onclick: keep }, t("Days to keep")),
    confirmedButton({
      label: t("Delete"),
      title: t("Delete {name}?", { name }),
      warning: t("Its corpora and its versions stay."),
      action: () => remove(route),
      done: refresh,
    }),
  ];
}

export function membershipButton({ id, collection }) {
  return actionButton("button", t("Collection"), async () => {
    const { input, element: content } = collectionField(await all("collections"), collection);
    const submit = () => patch(path`corpora/${id}`, { collection: input.value.trim() || null });
    if (
      await dialog({
        title: t("Add it to a collection, or take it out"),
        content,
        confirm: t("Save"),
        submit,
      })
    )
      refresh();
  });
}

export function setAsideNotice({ id, set_aside: isAside, contradictions }) {
  if (!isAside) return null;
  const accept = async () => {
    await patch(path`corpora/${id}`, { set_aside: false });
    refresh();
  };
  const pairs = contradictions.map(({ usual, written }) => `${usual} → ${written}`);
  return h(
    "div.notice.warn.stack.tight",
    h("strong", t("Its collection's jobs leave it out.")),
    pairs.length > 0 && h("p", t("It seems to be wrongly converted: {pairs}", { pairs })),
    h("div", actionButton("button", t("It is right: train on it"), accept)),
  );
}

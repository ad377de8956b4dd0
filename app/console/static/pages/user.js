// One user: what was learned, what came of it, and their dictionary.

import { download, get, on, path, post, remove } from "../api.js";
import { dictionaryCards } from "../dictionary/words.js";
import { moment, t } from "../language.js";
import { verdictBox } from "../report/verdict.js";
import { recall, remember } from "../shell/preferences.js";
import { may, rights } from "../shell/rights.js";
import { go } from "../shell/router.js";
import { confirmedButton } from "../ui/dialogs.js";
import { fill, h } from "../ui/dom.js";
import { actionButton, undoableButton } from "../ui/forms.js";
import { problemBox } from "../ui/notices.js";
import { card, heading, japanese, pagedTable } from "../ui/parts.js";

const EVENTS_A_PAGE = 10;

export function userPage({ id: name }) {
  if (!may("learn") || ![null, name].includes(rights.user)) return problemBox({ status: 403 });
  const route = path`users/${name}`;
  const erase = confirmedButton({
    label: t("Erase"),
    title: t("Erase {name}?", { name }),
    warning: t("All their choices and words are deleted for good. A corpus made from them stays."),
    action: () => remove(route).catch(on([404], null)),
    done: () => {
      if (recall("user") === name) remember("user", "");
      go("#/users");
    },
  });
  return [
    heading({
      title: name,
      back: ["#/users", t("Users")],
      actions: [
        erase,
        actionButton("button", t("Export everything"), () => download(`${route}/export`)),
        may("convert") &&
          h("a.button.primary", { href: path`#/type?user=${name}` }, t("Type as this user")),
      ],
    }),
    card(t("Choices learned"), learned(route, name)),
    dictionaryCards(`${route}/dictionary`, true),
  ];
}

export function teamPage() {
  const lead = t("These words apply to every conversion, with or without a user.");
  return [
    heading({ title: t("The team's dictionary"), back: ["#/users", t("Users")], lead }),
    dictionaryCards("dictionary", may("admin")),
  ];
}

function learned(route, name) {
  const [effect, actions] = [h("div.problem"), h("div.actions", { hidden: true })];
  const load = async (cursor) => {
    const asking = get(`${route}/feedback`, { cursor, limit: EVENTS_A_PAGE });
    const page = await asking.catch(on([404], { items: [], next: null }));
    actions.hidden = !cursor && !page.items.length;
    return page;
  };
  const forget = async ({ id }) => {
    await remove(route + path`/feedback/${id}`);
    fill(effect);
  };
  const relearn = async (event) => {
    const { reading, text, context, offered } = event;
    Object.assign(event, await post(`${route}/feedback`, { reading, text, context, offered }));
    fill(effect);
  };
  const cells = (event) => [
    japanese(event.text),
    h("span.muted", { lang: "ja" }, event.reading),
    moment(event.created_at),
    undoableButton(
      t("Forget"),
      () => forget(event),
      () => relearn(event),
    ),
  ];
  const headings = [t("Text"), t("Reading"), t("Date"), ""];
  const none = t("Nothing yet. Each conversion that this user confirms appears here.");
  const measure = async () => fill(effect, verdictBox(await get(`${route}/report`)));
  const copy = async () => go(path`#/corpora/${(await post(`${route}/corpus`, { name })).id}`);
  fill(
    actions,
    actionButton("button", t("Measure the effect"), measure),
    may("train") && actionButton("button", t("Copy to a shared corpus"), copy),
  );
  return [pagedTable({ load, headings, cells, none }), actions, effect];
}

// One user: what was learned, what came of it, and their dictionary.

import { download, get, on, path, post, remove } from "../api.js";
import { moment, t } from "../language.js";
import { verdictBox } from "../report/verdict.js";
import { recall, remember } from "../shell/preferences.js";
import { go } from "../shell/router.js";
import { confirmedButton } from "../ui/dialogs.js";
import { fill, h } from "../ui/dom.js";
import { actionButton } from "../ui/forms.js";
import { toast } from "../ui/notices.js";
import { card, heading, pagedTable } from "../ui/parts.js";
import { dictionaryCards } from "./dictionary.js";

const EVENTS_A_PAGE = 10;

export function userPage({ id: name }) {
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
        h("a.button.primary", { href: path`#/type?user=${name}` }, t("Type as this user")),
      ],
    }),
    card(t("Choices learned"), learned(route, name)),
    dictionaryCards(`${route}/dictionary`),
  ];
}

export function teamPage() {
  const lead = t("These words apply to every conversion, with or without a user.");
  return [
    heading({ title: t("The team's dictionary"), back: ["#/users", t("Users")], lead }),
    dictionaryCards("dictionary"),
  ];
}

function learned(route, name) {
  const [list, effect, actions] = [h("div"), h("div.problem"), h("div.actions", { hidden: true })];
  const load = async (cursor) => {
    const asking = get(`${route}/feedback`, { cursor, limit: EVENTS_A_PAGE });
    const page = await asking.catch(on([404], { items: [], next: null }));
    actions.hidden = !cursor && !page.items.length;
    return page;
  };
  const undo = async ({ id, text }) => {
    await remove(route + path`/feedback/${id}`);
    toast(t("Forgot “{text}”.", { text }));
    fill(effect);
    draw();
  };
  const cells = (event) => [
    h("span", { lang: "ja" }, event.text),
    h("span.muted", { lang: "ja" }, event.reading),
    moment(event.created_at),
    actionButton("button.quiet", t("Undo"), () => undo(event)),
  ];
  const headings = [t("Text"), t("Reading"), t("Date"), ""];
  const none = t("Nothing yet. Each conversion that this user confirms appears here.");
  const draw = () => fill(list, pagedTable({ load, headings, cells, none }));
  const measure = async () => fill(effect, verdictBox(await get(`${route}/report`)));
  const copy = async () => go(path`#/corpora/${(await post(`${route}/corpus`, { name })).id}`);
  fill(
    actions,
    actionButton("button", t("Measure the effect"), measure),
    actionButton("button", t("Copy to a shared corpus"), copy),
  );
  return [draw(), actions, effect];
}

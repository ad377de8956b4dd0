// Users: who has taught something, and the way to the team's dictionary.

import { get, path } from "../api.js";
import { moment, number, t } from "../language.js";
import { may, rights } from "../shell/rights.js";
import { go } from "../shell/router.js";
import { h } from "../ui/dom.js";
import { field, form } from "../ui/forms.js";
import { userInput } from "../ui/names.js";
import { card, heading, pagedTable } from "../ui/parts.js";

const userLink = (name) => h("a.name", { href: path`#/users/${name}` }, name);

export function usersPage() {
  const opener = form(
    ({ user }) => go(path`#/users/${user.trim()}`),
    h(
      "div.inline",
      field(t("Open or add a user"), userInput({ required: true })),
      h("button", t("Open")),
    ),
  );
  const list =
    may("admin") &&
    pagedTable({
      load: (cursor) => get("users", { cursor }),
      none: t("No users yet. One appears with their first choice or word."),
      headings: [t("Name"), t("Choices learned"), t("Words"), t("Last change")],
      cells: (user) => [
        userLink(user.name),
        number(user.events),
        number(user.entries),
        moment(user.updated_at),
      ],
    });
  return [
    heading({
      title: t("Users"),
      lead: t("What a user teaches applies on top of any version, and reaches nobody else."),
      actions: may("train") && h("a.button", { href: "#/team" }, t("The team's dictionary")),
    }),
    may("learn") && card(null, rights.user ? userLink(rights.user) : opener, list),
  ];
}

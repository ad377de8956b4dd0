// Type: an input method, with two versions' candidates side by side.

import { attach } from "../../najimi.js";
import { all, get } from "../api.js";
import { t } from "../language.js";
import { currentKey } from "../shell/key.js";
import { recall, remember } from "../shell/preferences.js";
import { may, maySeeVersions, rights } from "../shell/rights.js";
import { amendAddress } from "../shell/router.js";
import { learningStatus } from "../typing/learning.js";
import { Preview } from "../typing/preview.js";
import { h } from "../ui/dom.js";
import { field, select } from "../ui/forms.js";
import { userInput, versionChoices } from "../ui/names.js";
import { card, heading } from "../ui/parts.js";

const EXAMPLES = [
  "きょうはいいてんきですね",
  "かいぎのしりょうをおくります",
  "にゅうこうがおわりました",
];
const TIMEOUT_MS = 60_000; // The server may have to load a version first.

const isLive = () => recall("live") === "true";

export async function typePage({ query }) {
  const [versions, users] = await Promise.all([
    maySeeVersions() && all("models"),
    may("admin") ? get("users") : { items: [] },
  ]);
  const aliases = rights.alias ? [rights.alias] : ["default", "base"];
  const choices = versions ? versionChoices(versions) : aliases.map((alias) => [alias, alias]);
  const chooser = (name, options, fallback) => {
    const wanted = query.get(name) ?? recall(name);
    const chosen = options.some(([value]) => value === wanted) ? wanted : fallback;
    return select({ name, onchange: changed }, options, chosen);
  };
  const model = chooser("model", choices, aliases[0]);
  const rival = chooser("rival", [["", t("None")], ...choices], "");
  const user = userInput({ list: "users", placeholder: t("Nobody"), onchange: changed });
  if (may("learn")) user.value = rights.user ?? query.get("user") ?? recall("user");
  user.readOnly = Boolean(rights.user);

  const asker = (version) => ({
    model: version.value,
    user: user.validity.valid ? user.value.trim() : "",
  });
  const preview = new Preview(() => [asker(model), asker(rival)]);
  const area = textArea();
  const editor = attach(area, {
    key: currentKey,
    timeout: TIMEOUT_MS,
    typos: true,
    live: isLive(),
    ...asker(model),
  });
  const status = learningStatus(area, () => preview.refresh());
  area.addEventListener("najimi:compose", ({ detail }) =>
    preview.show(detail.reading, detail.context),
  );
  preview.refresh();

  function changed({ target }) {
    if (target.reportValidity()) {
      remember(target.name, target.value);
      amendAddress({ [target.name]: target.value });
    }
    editor.configure(asker(model));
    preview.refresh();
  }

  const known = h(
    "datalist",
    { id: "users" },
    users.items.map(({ name }) => h("option", { value: name })),
  );
  return [
    heading({
      title: t("Type"),
      lead:
        may("learn") &&
        t("An input method in the page. Name a user, and it learns what they choose."),
      actions: may("learn") && [field(t("User"), user), known],
    }),
    h("section.card.writing", area, toolbar(editor, area), status),
    h(
      "div.columns",
      card(null, field(t("Version"), model), preview.columns[0]),
      card(null, field(t("Beside it"), rival), preview.columns[1]),
    ),
    keyGuide(),
  ];
}

function textArea() {
  const area = h("textarea", {
    lang: "ja",
    spellcheck: "false",
    autocapitalize: "off",
    autofocus: true,
    "aria-label": t("Text"),
    placeholder: t("Type romaji, such as kyouhaiitenki, then press Space."),
  });
  area.value = recall("text", "sessionStorage");
  area.addEventListener("input", () => remember("text", area.value, "sessionStorage"));
  return area;
}

function toolbar(editor, area) {
  // Taking the focus would end the composition.
  const onmousedown = (event) => event.preventDefault();
  const button = (selector, label, onclick) =>
    h(selector, { onmousedown, onclick, "data-najimi-keep": true }, label);
  const check = (name, checked, label) => {
    const onchange = ({ target }) => {
      editor.configure({ [name]: target.checked });
      if (name === "live") remember(name, String(target.checked));
      area.focus();
    };
    return h("label.check", h("input", { type: "checkbox", name, checked, onchange }), label);
  };
  // Each example gets a line of its own.
  const offer = (reading) => {
    area.blur();
    if (/[^\n]$/.test(area.value)) area.value += "\n";
    area.selectionStart = area.value.length;
    editor.convert(reading);
  };
  const examples = EXAMPLES.map((reading) => button("button.chip", reading, () => offer(reading)));
  return h(
    "div.toolbar",
    h("div.actions", { lang: "ja" }, examples),
    h(
      "div.actions",
      check("enabled", true, t("Romaji to kana")),
      check("live", isLive(), t("Live conversion")),
      button("button", t("Convert"), () => editor.convert()),
      button("button", t("Confirm"), () => editor.confirm()),
    ),
  );
}

function keyGuide() {
  const keys = [
    [["Space"], t("Convert, then the next candidate")],
    [["←", "→"], t("Move between segments")],
    [["Shift", "←", "→"], t("Resize a segment")],
    [["Enter"], t("Confirm")],
    [["Esc"], t("Go back a step")],
    [["Tab"], t("Take a suggestion")],
    [["Shift"], t("Back to kana after Latin letters")],
    [["F6", "F7", "F8", "F9", "F10"], t("Hiragana, katakana, Latin letters")],
  ];
  const items = keys.map(([names, effect]) =>
    h(
      "li",
      names.map((name) => h("kbd", name)),
      effect,
    ),
  );
  const note = t(
    "With your system's input method, or on a phone, enter kana and press Convert. Selected text is converted again.",
  );
  return h("div.stack.tight.guide", h("ul", items), h("p", note));
}

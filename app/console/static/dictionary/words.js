// A user's or the team's dictionary: adding, finding, editing and deleting its words.

import { get, on, path, post, put, remove } from "../api.js";
import { t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { actionButton, field, form, select, undoableButton } from "../ui/forms.js";
import { toast } from "../ui/notices.js";
import { card, japanese, pagedTable, tableRow } from "../ui/parts.js";
import { changes, exporter, importer } from "./files.js";

const ENTRIES_A_PAGE = 20;
const PAUSE_MS = 250;
// The usual ones. The field takes any of Mozc's, Microsoft's or ATOK's names.
const PARTS_OF_SPEECH =
  "名詞 固有名詞 人名 姓 名 組織 地名 名詞サ変 名詞形動 動詞一段 形容詞 短縮よみ 抑制単語";

const priorities = () => ({ preferred: t("Preferred"), general: t("General") });
const headings = () => [t("Reading"), t("Word"), t("Part of speech"), t("Note"), t("Priority"), ""];
const fieldsOf = ({ reading, surface, pos, comment, priority }) => ({
  reading,
  surface,
  pos,
  comment,
  priority,
});

export function dictionaryCards(route, canEdit) {
  const [list, effects] = [h("div"), h("div.stack.tight.problem")];
  let timer;
  const oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(draw, PAUSE_MS);
  };
  const search = h("input", { type: "search", lang: "ja", maxlength: 200, oninput });
  const load = (cursor) => {
    const query = { cursor, search: search.value.trim(), order: "newest", limit: ENTRIES_A_PAGE };
    return get(route, query).catch(on([404], { items: [], next: null }));
  };
  const cells = (entry) => [
    ...[entry.reading, entry.surface, entry.pos, entry.comment].map(japanese),
    priorities()[entry.priority],
    canEdit && controls(entry),
  ];
  const draw = () =>
    fill(list, pagedTable({ load, headings: headings(), cells, none: t("No words.") }));

  function controls(entry) {
    const edit = ({ target }) => editInPlace(target.closest("tr"), entry);
    const deletion = undoableButton(
      t("Delete"),
      () => remove(route + path`/${entry.id}`),
      async () => Object.assign(entry, await post(route, fieldsOf(entry))),
    );
    return h("div.actions.end.controls", h("button.quiet", { onclick: edit }, t("Edit")), deletion);
  }

  function editInPlace(row, entry) {
    const show = (shown) => {
      const next = editor.parentNode.insertBefore(tableRow(headings(), cells(shown)), editor);
      editor.remove();
      next.querySelector("button").focus();
    };
    const save = async (values) => {
      const stored = await put(route + path`/${entry.id}`, values);
      fill(effects, stored.everyday && changes(stored.everyday));
      show(stored);
    };
    const cancel = h("button", { type: "button", onclick: () => show(entry) }, t("Cancel"));
    const editing = form(save, entryFields(entry, h("button.primary", t("Save")), cancel));
    const editor = h("tr.editing", h("td", { colspan: headings().length }, editing));
    row.replaceWith(editor);
    editing.elements.reading.focus();
  }

  async function add(entry, element) {
    const added = await post(route, entry);
    const undo = async () => {
      await remove(route + path`/${added.id}`);
      fill(effects);
      draw();
    };
    toast(t("Added “{text}”, read {reading}.", { text: added.surface, reading: added.reading }));
    fill(
      effects,
      added.everyday && changes(added.everyday),
      added.everyday?.changed > 0 && h("div", actionButton("button", t("Undo"), undo)),
    );
    element.reset();
    element.elements.reading.focus();
    search.value = "";
    draw();
  }

  const kinds = PARTS_OF_SPEECH.split(" ").map((value) => h("option", { value }));
  return [
    card(
      t("Dictionary"),
      canEdit && form(add, entryFields({}, h("button.primary", t("Add")))),
      h("datalist", { id: "parts" }, kinds),
      effects,
      h("div.inline", field(t("Search"), search)),
      draw(),
    ),
    h(
      "div.columns",
      canEdit && card(t("Import"), importer(route, draw)),
      card(t("Export"), exporter(route)),
    ),
  ];
}

function entryFields(entry, ...buttons) {
  const input = (name, more) => h("input", { name, lang: "ja", value: entry[name], ...more });
  return h(
    "div.inline",
    field(t("Reading"), input("reading", { required: true })),
    field(t("Word"), input("surface", { required: true })),
    field(t("Part of speech"), input("pos", { list: "parts", placeholder: "名詞" })),
    field(t("Note"), input("comment", { maxlength: 300 })),
    field(
      t("Priority"),
      select({ name: "priority" }, Object.entries(priorities()), entry.priority),
    ),
    buttons,
  );
}

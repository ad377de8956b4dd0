// A user's or the team's dictionary: its words, and files in and out.

import { download, get, on, path, post, remove, upload } from "../api.js";
import { fromServer, t } from "../language.js";
import { dialog } from "../ui/dialogs.js";
import { fill, h } from "../ui/dom.js";
import { actionButton, dropZone, encodingField, field, form, select } from "../ui/forms.js";
import { toast } from "../ui/notices.js";
import { card, disclosure, pagedTable, skippedLines } from "../ui/parts.js";

const ENTRIES_A_PAGE = 20;
// The usual ones. The field takes any of Mozc's, Microsoft's or ATOK's names.
const PARTS_OF_SPEECH =
  "名詞 固有名詞 人名 姓 名 組織 地名 名詞サ変 名詞形動 動詞一段 形容詞 短縮よみ 抑制単語";
export const FORMATS = [
  ["mozc", "Mozc / Google 日本語入力"],
  ["msime", "Microsoft IME"],
  ["atok", "ATOK"],
  ["gboard", "Gboard"],
  ["macos", "macOS"],
  ["skk", "SKK"],
];

export function dictionaryCards(route) {
  const list = h("div");
  const search = h("input", { type: "search", lang: "ja", onchange: () => draw() });
  const load = (cursor) => {
    const query = { cursor, prefix: search.value.trim(), limit: ENTRIES_A_PAGE };
    return get(route, query).catch(on([404], { items: [], next: null }));
  };
  const drop = async (entry) => {
    await deleteEntry(route, entry);
    draw();
  };
  const cells = (entry) => [
    ...[entry.reading, entry.surface, entry.pos, entry.comment].map((text) =>
      h("span", { lang: "ja" }, text),
    ),
    entry.priority === "general" ? t("General") : t("Preferred"),
    actionButton("button.quiet", t("Delete"), () => drop(entry)),
  ];
  const headings = [t("Reading"), t("Word"), t("Part of speech"), t("Note"), t("Priority"), ""];
  const draw = () => fill(list, pagedTable({ load, headings, cells, none: t("No words.") }));
  return [
    card(
      t("Dictionary"),
      entryForm(route, draw),
      draw(),
      disclosure(t("Search"), field(t("The reading starts with"), search)),
    ),
    h("div.columns", card(t("Import"), importer(route, draw)), card(t("Export"), exporter(route))),
  ];
}

function entryForm(route, onChange) {
  const input = (name, more) => h("input", { name, lang: "ja", required: true, ...more });
  const kinds = PARTS_OF_SPEECH.split(" ").map((value) => h("option", { value }));
  const priorities = [
    ["preferred", t("Preferred")],
    ["general", t("General")],
  ];
  const effects = h("div.stack.tight");
  const undo = async (entry) => {
    await deleteEntry(route, entry);
    fill(effects);
    onChange();
  };
  const submit = async (entry, element) => {
    const added = await post(route, entry);
    toast(t("Added “{text}”.", { text: entry.surface }));
    fill(
      effects,
      added.everyday && changes(added.everyday),
      added.everyday?.changed > 0 && h("div", actionButton("button", t("Undo"), () => undo(added))),
    );
    element.reset();
    element.elements.reading.focus();
    onChange();
  };
  return form(
    submit,
    h(
      "div.inline",
      field(t("Reading"), input("reading")),
      field(t("Word"), input("surface")),
      field(
        t("Part of speech"),
        input("pos", { list: "parts", required: false, placeholder: "名詞" }),
      ),
      h("datalist", { id: "parts" }, kinds),
      field(t("Priority"), select({ name: "priority" }, priorities)),
      h("button.primary", t("Add")),
    ),
    effects,
  );
}

async function deleteEntry(route, { id, surface }) {
  await remove(route + path`/${id}`);
  toast(t("Deleted “{text}”.", { text: surface }));
}

function changes(everyday) {
  const count = t("{changed} of {sentences} everyday conversions changed.", everyday);
  return [
    h(everyday.broken ? "p.notice.warn" : "p", count),
    everyday.examples.map((one) => h("small", { lang: "ja" }, `${one.old} → ${one.new}`)),
  ];
}

function importer(route, onChange) {
  const priorities = [
    ["", t("Automatic")],
    ["preferred", t("Preferred: a glossary, whose words win")],
    ["general", t("General: rare words, which displace none")],
  ];
  const priority = field(t("Priority"), select({ name: "priority" }, priorities));
  const options = h("form.fields", priority, encodingField());
  const send = async ([file], onProgress) => {
    const query = Object.fromEntries(new FormData(options));
    const result = await upload(`${route}/import`, file, query, onProgress);
    onChange();
    const counts = t(
      "Added {imported word}. Already there: {duplicates}. Lines skipped: {skipped_count}.",
      result,
    );
    const tone = result.skipped_count || result.everyday.broken ? "warn" : "good";
    return h(
      "div.stack",
      h(`p.notice.${tone}`, { role: "status" }, counts),
      changes(result.everyday),
      result.notes.map((note) => h("small", fromServer(note))),
      result.skipped_count > 0 && skippedLines(result),
    );
  };
  const hint = t("From Mozc, Microsoft IME, ATOK, Gboard, macOS or SKK, or a glossary in a table.");
  return [
    dropZone(t("Drop a file here, or choose one"), hint, send),
    disclosure(t("Name the priority or the encoding"), options),
  ];
}

function exporter(route) {
  const submit = async ({ format }) => {
    try {
      await download(`${route}/export`, { format });
    } catch (error) {
      if (!error.facts?.rejected) throw error;
      await dialog({
        title: t("This format cannot hold every word"),
        content: h("p", fromServer(error.message)),
        confirm: t("Export the rest"),
        submit: () => download(`${route}/export`, { format, partial: true }),
      });
    }
  };
  const format = field(t("For"), select({ name: "format" }, FORMATS));
  return form(submit, h("div.inline", format, h("button", t("Download"))));
}

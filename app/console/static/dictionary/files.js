// A dictionary's files, in and out.

import { download, upload } from "../api.js";
import { fromServer, t } from "../language.js";
import { causeText } from "../refusals/explain.js";
import { dialog } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { dropZone, encodingField, field, form, select } from "../ui/forms.js";
import { disclosure, skippedLines } from "../ui/parts.js";

export const FORMATS = [
  ["mozc", "Mozc / Google 日本語入力"],
  ["msime", "Microsoft IME"],
  ["atok", "ATOK"],
  ["gboard", "Gboard"],
  ["macos", "macOS"],
  ["skk", "SKK"],
];

/** What new words did to everyday conversions. */
export function changes(everyday) {
  const count = t("{changed} of {sentences} everyday conversions changed.", everyday);
  return [
    h(everyday.broken ? "p.notice.warn" : "p", count),
    everyday.examples.map((one) => h("small", { lang: "ja" }, `${one.old} → ${one.new}`)),
  ];
}

export function importer(route, onChange) {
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

export function exporter(route) {
  const submit = async ({ format }) => {
    try {
      await download(`${route}/export`, { format });
    } catch (error) {
      if (!error.facts?.rejected) throw error;
      await dialog({
        title: t("This format cannot hold every word"),
        content: h("p", causeText(error.facts)),
        confirm: t("Export the rest"),
        submit: () => download(`${route}/export`, { format, partial: true }),
      });
    }
  };
  const format = field(t("For"), select({ name: "format" }, FORMATS));
  return form(submit, h("div.inline", format, h("button", t("Download"))));
}

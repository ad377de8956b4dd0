// Style: the editor of a house style. Saving it makes a version, whose report then opens.

import { all, download, get, given, path } from "../api.js";
import { t } from "../language.js";
import { go } from "../shell/router.js";
import { makeDraft } from "../style/draft.js";
import { rulesEditor } from "../style/editor.js";
import { stylePreview } from "../style/preview.js";
import { fromCorpus, fromFile } from "../style/sources.js";
import { confirmedButton } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { actionButton, field, form, select } from "../ui/forms.js";
import { versionChoices } from "../ui/names.js";
import { card, heading } from "../ui/parts.js";
import { openReport, startJob, versionFrom } from "../ui/training.js";

export async function stylePage({ query, signal }) {
  const model = query.get("model") ?? "default";
  const [saved, versions, corpora] = await Promise.all([
    get(path`models/${model}/style`),
    all("models"),
    all("corpora"),
  ]);
  const draft = makeDraft(model, saved);
  const onchange = ({ target }) => go(path`#/style?model=${target.value}`);
  const exported = (label, format) =>
    actionButton("button", label, () => download(path`models/${model}/style`, { format }));
  const status = h("div");
  const save = async ({ name }) => {
    const request = given({
      method: "style",
      parent: model,
      name,
      params: { style: draft.style() },
    });
    const id = await versionFrom(await startJob(request), status);
    draft.forget();
    openReport(id);
  };
  const saving = form(
    save,
    field(t("Name"), h("input", { name: "name", maxlength: 200, placeholder: t("Optional") })),
    h(
      "div.actions",
      h("button.primary", t("Make a version")),
      confirmedButton({
        label: t("Discard my changes"),
        title: t("Discard your changes to the style?"),
        warning: t("This cannot be undone."),
        action: draft.reset,
        done: () => {},
      }),
    ),
    status,
  );
  return [
    heading({
      title: t("House style"),
      lead: t(
        "Say which spellings your team wants. Nothing changes until you promote the version.",
      ),
      actions: Object.keys(saved).length > 0 && [
        exported(t("Export as CSV"), "csv"),
        exported(t("Export for prh"), "prh"),
      ],
    }),
    h(
      "div.columns",
      card(
        t("Rules"),
        field(t("Start from"), select({ onchange }, versionChoices(versions), model)),
        rulesEditor(draft),
        saving,
      ),
      h(
        "div.stack",
        card(t("Preview"), stylePreview(draft, model, signal)),
        card(t("From a file"), fromFile(draft)),
        card(t("From your text"), fromCorpus(draft, model, corpora)),
      ),
    ),
  ];
}

// Fix for everyone: a correction makes a version, whose report then opens.

import { given, post } from "../api.js";
import { t } from "../language.js";
import { dialog } from "../ui/dialogs.js";
import { h } from "../ui/dom.js";
import { field } from "../ui/forms.js";
import { japanese } from "../ui/parts.js";
import { openReport, startJob, versionFrom } from "../ui/training.js";

/** Resolves with whether a version was made. */
export async function correct({ reading, expected = "", context, model }) {
  const status = h("div");
  const input = (name, value) => h("input", { name, value, lang: "ja", required: true });
  const submit = async (correction, signal) => {
    const params = { corrections: [given({ ...correction, context })] };
    const job = await startJob(given({ method: "correct", parent: model, params }));
    openReport(await versionFrom(job, status, signal));
  };
  const content = [
    h(
      "p.muted",
      t("This makes a version in which the right text comes first. Promote it to serve it."),
    ),
    field(t("Reading"), input("reading", reading)),
    field(
      t("Right text"),
      input("text", expected),
      t("The whole phrase, or only the word that was wrong."),
    ),
    context && h("p", t("Text to the left"), ": ", japanese(context)),
    status,
  ];
  return dialog({ title: t("Fix for everyone"), content, confirm: t("Make the version"), submit });
}

/** For a version whose corrections release 0.2.0 made. */
export async function remake(version, status) {
  const job = await startJob({ method: "correct", parent: version.id, params: { remake: true } });
  openReport(await versionFrom(job, status));
}

/** For a version that has lost some of an alias's pins. */
export async function applyPins(version, alias, status, signal) {
  const job = await post("jobs", { method: "correct", parent: version.id, pins_of: alias });
  openReport(await versionFrom(job, status, signal));
}

// Quality: how well the served versions do on what people type, and what they keep changing.

import { all, get, path } from "../api.js";
import { number, percent, t } from "../language.js";
import { qualityPlot } from "../report/quality-plot.js";
import { may } from "../shell/rights.js";
import { h } from "../ui/dom.js";
import { actionButton, field, select } from "../ui/forms.js";
import { versionChoices, versionLinkById } from "../ui/names.js";
import { empty, later } from "../ui/notices.js";
import { card, disclosure, figures, heading, scrolling, table } from "../ui/parts.js";
import { suggestionList } from "./suggestions.js";

export async function qualityPage() {
  const [{ items: days }, versions, aliases] = await Promise.all([
    get("quality"),
    may("train") ? all("models") : [],
    may("train") ? all("aliases") : [],
  ]);
  const served = aliases.map(({ name }) => name).filter((name) => name !== "base");
  const histories = await Promise.all(served.map((name) => all(path`aliases/${name}/history`)));
  const moves = histories.flatMap((events, index) =>
    events
      .filter(({ previous, model }) => previous && previous !== model)
      .map((event) => ({ ...event, alias: served[index] })),
  );
  const none = empty(t("No one has confirmed a conversion in the last 90 days."));
  return [
    heading({
      title: t("Quality"),
      lead: t(
        "What your team's own typing shows. No text is shown that fewer than three people wrote.",
      ),
    }),
    card(
      t("First candidates confirmed unchanged"),
      days.length ? [qualityPlot(days, moves, versions), byDay(days, versions)] : none,
    ),
    card(t("What people keep changing"), suggestionList(served)),
    days.length > 0 && versions.length > 1 && comparison(versions),
  ];
}

function byDay(days, versions) {
  const rows = days
    .toReversed()
    .map(({ day, model, confirmed, accepted }) => [
      day,
      versions.length ? versionLinkById(versions, model) : model,
      number(confirmed),
      percent(accepted / confirmed),
    ]);
  const headings = [t("Day"), t("Version"), t("Confirmed"), t("Unchanged")];
  return disclosure(t("Every day's figures"), scrolling(t("Quality"), table(headings, rows)));
}

function comparison(versions) {
  const choices = versionChoices(versions);
  const [older, newer] = ["default", versions[0].id].map((chosen) => select({}, choices, chosen));
  const result = h("div.stack");
  const compare = () => {
    const asked = get("compare", { old: older.value, new: newer.value, source: "feedback" });
    const shown = (report) =>
      figures(
        [t("Errors fixed"), number(report.fixed)],
        [t("Errors introduced"), number(report.introduced)],
        [t("Error reduction"), percent(report.rer)],
      );
    later(asked.then(shown), result);
    return asked.catch(() => {}); // `later` shows it.
  };
  return card(
    t("Compare two versions on it"),
    h(
      "p.muted",
      t("People often confirm what they are offered, so this favours the served version."),
    ),
    h("div.fields", field(t("Old"), older), field(t("New"), newer)),
    h("div.actions", actionButton("button", t("Compare"), compare)),
    result,
  );
}

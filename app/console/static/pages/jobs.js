// Training jobs, with the progress of those that have not ended.

import { follow, get, on, path, post } from "../api.js";
import { collectionLink } from "../corpus/collections.js";
import { fromServer, moment, percent, t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { actionButton } from "../ui/forms.js";
import { corpusLink, corpusName } from "../ui/names.js";
import { empty, later, problemBox, toast } from "../ui/notices.js";
import { badge } from "../ui/parts.js";
import { failureOf } from "../ui/training.js";

const RECENT = 10;

export async function jobList(corpora, signal) {
  const { items } = await get("jobs", { kind: "train", limit: RECENT });
  const shown = new Set(items.map(({ id }) => id));
  const list = h(
    "ul.rows",
    items.map((job) => jobRow(job, corpora, signal)),
  );
  const element = h("div", items.length ? list : empty(t("Nothing has been trained yet.")));
  const add = (job) => {
    if (shown.has(job.id)) return toast(t("The same job is under way already."));
    shown.add(job.id);
    list.prepend(jobRow(job, corpora, signal));
    return fill(element, list).scrollIntoView({ block: "nearest" });
  };
  return { element, add };
}

function jobRow(job, corpora, signal) {
  const { collection } = job.request;
  const corpus = !collection && corpora.find(({ id }) => id === job.corpus_id);
  const [fixed] = job.request.params.corrections ?? [];
  const kind = { correct: t("A correction"), style: t("House style") }[job.method] ?? t("Train");
  const title =
    job.request.name ??
    collection ??
    (fixed ? t("Fix: {text}", fixed) : corpus ? corpusName(corpus) : kind);
  const [status, stage, body] = [h("span", { role: "status" }), h("small"), h("div.stack.tight")];
  const bar = h("progress", { "aria-label": t("Progress") });
  const stop = async () => update(await post(path`jobs/${job.id}/cancel`));
  let shown;

  // The row changes in place, so that its button keeps the focus.
  function update(now) {
    if (shown?.finished_at) return;
    if (now.status !== shown?.status) fill(status, statusBadge(now.status));
    if (now.finished_at) fill(body, outcome(now));
    bar.value = now.progress;
    fill(stage, `${percent(now.progress, 0)} ${fromServer(now.stage)}`, timeLeft(now));
    shown = now;
  }

  fill(body, bar, h("div.spread", stage, actionButton("button", t("Cancel"), stop)));
  update(job);
  if (!job.finished_at)
    follow(job.id, signal, update).catch((error) => fill(body, problemBox(error)));
  const about = h(
    "small.actions",
    `${job.method} · ${moment(job.created_at)}`,
    collection ? collectionLink(collection) : corpus && corpusLink(corpus),
  );
  return h("li.stack.tight", h("div.spread", h("strong.name", title), status), about, body);
}

function timeLeft({ seconds_left: seconds }) {
  if (seconds === null) return "";
  const left =
    seconds < 55
      ? t("about {count second} left", { count: 5 * Math.ceil((seconds + 1) / 5) })
      : t("about {count minute} left", { count: Math.round(seconds / 60) });
  return ` · ${left}`;
}

function statusBadge(status) {
  const looks = {
    queued: [t("Waiting"), "plain"],
    running: [t("Running"), "accent"],
    succeeded: [t("Done"), "good"],
    failed: [t("Failed"), "bad"],
    cancelled: [t("Cancelled"), "plain"],
  };
  return badge(...looks[status]);
}

function outcome(job) {
  if (job.error) return problemBox(failureOf(job));
  if (!job.model_id) return null;
  const link = ({ id, changed }) => [
    !changed && h("p.muted", t("Nothing helped, so its version changes nothing.")),
    h("p", h("a", { href: path`#/versions/${id}` }, t("Read the report"))),
  ];
  const deleted = h("p.muted", t("Its version has been deleted."));
  return later(get(path`models/${job.model_id}`).then(link, on([404], deleted)), h("div"), null);
}

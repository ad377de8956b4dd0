// Shows the page that the address's fragment names: #/section/item?query.

import { language, t } from "../language.js";
import { fill, h } from "../ui/dom.js";
import { empty, loading, problemBox } from "../ui/notices.js";
import { loadRights } from "./rights.js";

const SLOW_MS = 200;

let sections, onShow, visit;

/** A page takes {id, query, signal} and resolves with its nodes. Leaving it aborts the signal. */
export function startRouter(table, listener) {
  [sections, onShow] = [table, listener];
  addEventListener("hashchange", () => show({ arriving: true }));
  show({ arriving: true });
}

export const refresh = () => show({ arriving: false });

export function go(fragment) {
  if (location.hash === fragment) refresh();
  else location.hash = fragment;
}

/** Records a choice that the page already shows, so that a reload or a colleague sees it too. */
export function amendAddress(values) {
  const [route, search] = location.hash.split("?");
  const query = new URLSearchParams({
    ...Object.fromEntries(new URLSearchParams(search)),
    ...values,
  });
  history.replaceState(null, "", `${route || "#/"}?${query}`);
}

export const allowedSections = () =>
  [...sections.keys()].filter((name) => sections.get(name).isAllowed());

async function show({ arriving }) {
  visit?.abort();
  const { signal } = (visit = new AbortController());
  const [route, search] = location.hash.replace(/^#\/?/, "").split("?");
  const [name, id] = route.split("/");
  const main = document.querySelector("main");
  document.documentElement.lang = language();
  onShow(sections.get(name)?.tab);
  if (arriving) for (const open of document.querySelectorAll("dialog")) open.close();

  const slow = setTimeout(() => arriving && !signal.aborted && fill(main, loading()), SLOW_MS);
  const content = await draw(name, id, new URLSearchParams(search), signal);
  clearTimeout(slow);
  if (signal.aborted) return;
  fill(main, content);
  document.title = [main.querySelector("h1")?.textContent, "Najimi"].filter(Boolean).join(" · ");
  if (arriving) scrollTo(0, 0);
  if (arriving || document.activeElement === document.body) {
    (main.querySelector("[autofocus]") ?? main).focus({ preventScroll: true });
  }
}

async function draw(name, id, query, signal) {
  try {
    await loadRights();
    signal.throwIfAborted();
    const section = sections.get(name || allowedSections()[0]);
    onShow(section?.tab);
    if (section && !section.isAllowed()) return problemBox({ status: 403 });
    const page = (id ? section?.item : section?.index) ?? nowhere;
    return await page({ id: id && decodeURIComponent(id), query, signal });
  } catch (error) {
    if (error instanceof URIError) return nowhere();
    return h(
      "div.stack",
      problemBox(error),
      h("p", h("button", { onclick: refresh }, t("Try again"))),
    );
  }
}

function nowhere() {
  const start = h("a.button", { href: "#/" }, t("To the first page"));
  return [h("h1", t("Not found.")), empty(t("There is no such page."), start)];
}

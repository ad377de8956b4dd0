// The bar at the top: the sections, the language, the theme and the key.

import { language, t } from "../language.js";
import { fill, h, svg } from "../ui/dom.js";
import { currentKey } from "./key.js";
import { forgetSession, recall, remember } from "./preferences.js";
import { allowedSections, refresh } from "./router.js";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
let currentTab;

addEventListener("keychange", () => drawMasthead(currentTab));
prefersDark.addEventListener("change", () => drawMasthead(currentTab));

export function drawMasthead(tab) {
  const masthead = document.querySelector(".masthead");
  const focused = masthead.contains(document.activeElement) && document.activeElement.id;
  currentTab = tab;
  document.documentElement.dataset.theme = recall("theme");
  const logo = h("img", { src: "console/icon.svg", alt: "", width: 28, height: 28 });
  fill(masthead, h("a.brand", { href: "#/" }, logo, "Najimi"), tabs(), tools());
  if (focused) document.getElementById(focused)?.focus();
}

function tabs() {
  const names = {
    type: t("Type"),
    corpora: t("Corpora"),
    train: t("Train"),
    style: t("Style"),
    versions: t("Versions"),
    quality: t("Quality"),
    users: t("Users"),
  };
  const links = allowedSections()
    .filter((tab) => tab in names)
    .map((tab) =>
      h("a", { href: `#/${tab}`, "aria-current": tab === currentTab && "page" }, names[tab]),
    );
  return h("nav", links);
}

function tools() {
  const [other, otherName] = language() === "ja" ? ["en", "English"] : ["ja", "日本語"];
  const isDark = recall("theme") ? recall("theme") === "dark" : prefersDark.matches;
  const themeName = isDark ? t("Light theme") : t("Dark theme");
  const switchLanguage = () => {
    remember("language", other);
    refresh();
  };
  const switchTheme = () => {
    remember("theme", isDark ? "light" : "dark");
    drawMasthead(currentTab);
  };
  const forgetKey = () => {
    forgetSession();
    location.reload(); // Nothing that the key showed should stay on the page.
  };
  const halfMoon = svg(
    "svg",
    { viewBox: "0 0 20 20", width: 18, height: 18, "aria-hidden": "true" },
    svg("circle", { cx: 10, cy: 10, r: 8, fill: "none", stroke: "currentColor" }),
    svg("path", { d: "M10 2a8 8 0 0 1 0 16z", fill: "currentColor" }),
  );
  const theme = { id: "theme", title: themeName, "aria-label": themeName, onclick: switchTheme };
  return h(
    "div.tools",
    currentKey() && h("button.quiet", { onclick: forgetKey }, t("Forget the key")),
    h("a.button.quiet", { href: "docs" }, "API"),
    h("button.quiet", { id: "language", lang: other, onclick: switchLanguage }, otherName),
    h("button.quiet", theme, halfMoon),
  );
}

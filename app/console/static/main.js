// Starts the console, and says which page each address shows.

import { comparePage } from "./pages/compare.js";
import { corporaPage } from "./pages/corpora.js";
import { corpusPage } from "./pages/corpus.js";
import { qualityPage } from "./pages/quality.js";
import { stylePage } from "./pages/style.js";
import { trainPage } from "./pages/train.js";
import { typePage } from "./pages/type.js";
import { teamPage, userPage } from "./pages/user.js";
import { usersPage } from "./pages/users.js";
import { versionPage } from "./pages/version.js";
import { versionsPage } from "./pages/versions.js";
import { drawMasthead } from "./shell/masthead.js";
import { may, maySeeUsage, maySeeVersions } from "./shell/rights.js";
import { startRouter } from "./shell/router.js";

// A file dropped beside its target would replace the console.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => {
    if (event.dataTransfer.types.includes("Files")) event.preventDefault();
  });
}

// The second click of a double click would act again, often on what has taken the button's place.
addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !event.target.closest("button:not([data-najimi-keep]), a.button"))
      return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

const [mayConvert, mayTrain] = [() => may("convert"), () => may("train")];
const maySeeUsers = () => may("learn") || may("train");

startRouter(
  new Map([
    ["type", { tab: "type", index: typePage, isAllowed: mayConvert }],
    ["corpora", { tab: "corpora", index: corporaPage, item: corpusPage, isAllowed: mayTrain }],
    ["train", { tab: "train", index: trainPage, isAllowed: maySeeVersions }],
    ["style", { tab: "style", index: stylePage, isAllowed: maySeeVersions }],
    [
      "versions",
      { tab: "versions", index: versionsPage, item: versionPage, isAllowed: maySeeVersions },
    ],
    ["compare", { tab: "versions", index: comparePage, isAllowed: maySeeVersions }],
    ["quality", { tab: "quality", index: qualityPage, isAllowed: maySeeUsage }],
    ["users", { tab: "users", index: usersPage, item: userPage, isAllowed: maySeeUsers }],
    ["team", { tab: "users", index: teamPage, isAllowed: mayTrain }],
  ]),
  drawMasthead,
);

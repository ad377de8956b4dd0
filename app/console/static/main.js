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
import { startRouter } from "./shell/router.js";

// A file dropped beside its target would replace the console.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => {
    if (event.dataTransfer.types.includes("Files")) event.preventDefault();
  });
}

startRouter(
  new Map([
    ["type", { tab: "type", index: typePage }],
    ["corpora", { tab: "corpora", index: corporaPage, item: corpusPage }],
    ["train", { tab: "train", index: trainPage }],
    ["style", { tab: "style", index: stylePage }],
    ["versions", { tab: "versions", index: versionsPage, item: versionPage }],
    ["compare", { tab: "versions", index: comparePage }],
    ["quality", { tab: "quality", index: qualityPage }],
    ["users", { tab: "users", index: usersPage, item: userPage }],
    ["team", { tab: "users", index: teamPage }],
  ]),
  drawMasthead,
);

// The input method's own words: in Japanese, unless the page says that it is in another language.

const JAPANESE_LABELS = {
  candidates: "変換候補",
  suggestions: "予測候補",
  tab: "Tab で選択",
  name: "日本語入力",
  shorter: "文節を縮める",
  longer: "文節を伸ばす",
  correction: "もしかして",
  failed: "変換できませんでした。Space で再試行、Enter でこのまま確定します。",
};
const ENGLISH_LABELS = {
  candidates: "Candidates",
  suggestions: "Suggestions",
  tab: "Tab to choose",
  name: "Japanese input",
  shorter: "Shorter",
  longer: "Longer",
  correction: "correction",
  failed: "Could not convert. Space tries again, and Enter keeps the text.",
};

export const labels = () =>
  /^(ja\b|$)/i.test(document.documentElement.lang) ? JAPANESE_LABELS : ENGLISH_LABELS;

// Reports and the gate.

export const REPORTS = {
  "Better:": "改善。",
  "Worse:": "悪化。",
  "No clear difference:": "明確な差なし。",
  "Unchanged:": "変化なし。",
  "Not measured:": "測定できません。",
  "both give the same output on {sentences sentence}.":
    "{sentences} 文すべてで、変換結果は同じでした。",
  "errors went from {before} to {after} on {count sentence}, which could be chance.":
    "{count} 文で誤りは {before} 字から {after} 字になりましたが、偶然の可能性があります。",
  "errors went from {before} to {after} on {count sentence}, too far to be chance.":
    "{count} 文で誤りは {before} 字から {after} 字になりました。偶然とは考えにくい差です。",
  "it makes {change} fewer errors on {count sentence}, and between {low} and {high} fewer with 95% confidence.":
    "{count} 文で評価したところ、誤りが {change} 減りました（95% 信頼区間 {low}〜{high}）。",
  "it makes {change} more errors on {count sentence}, and between {low} and {high} more with 95% confidence.":
    "{count} 文で評価したところ、誤りが {change} 増えました（95% 信頼区間 {low}〜{high}）。",
  "there were no sentences to test on.": "評価に使える文がありませんでした。",
  "the text has no readings, but its perplexity went from {before} to {after}.":
    "読みのない文章です。パープレキシティは {before} から {after} になりました。",
  "the text is kana only, and the output changed on {changed} of {sentences sentence}.":
    "かなだけの文章です。{sentences} 文のうち {changed} 文で変換結果が変わりました。",
  "Better on the test text, but worse on everyday text:": "評価用の文では改善、日常文では悪化。",
  "it makes {change} fewer errors there, and breaks {broken} of {right} everyday sentences.":
    "誤りは {change} 減りましたが、正しく変換できていた日常文 {right} 文のうち {broken} 文が不正解になりました。",
  "{new} now beats {old} in “{phrase}”": "「{phrase}」では「{old}」より「{new}」が先に出ます",
  "{count} more": "ほか {count} 語",
  Figures: "主な数値",
  "Gain against side effects": "効果と副作用",
  "What changed": "変換が変わった文",
  "Text that should not get worse": "悪化させたくない文章",
  "The most frequent new mistakes": "新たに生じた主な誤変換",
  Notes: "補足",
  "Everyday sentences": "日常文",
  "From {value}": "元は {value}",
  "Error reduction": "誤り削減率",
  "95% interval: {low} to {high}": "95% 区間 {low}〜{high}",
  "Error ratio": "エラー比",
  "Errors introduced for each one fixed": "増えた誤り ÷ 直った誤り",
  "Errors fixed": "直った誤り",
  "Errors introduced": "増えた誤り",
  "{count sentence} now right": "{count} 文が正解に",
  "{count sentence} broken": "{count} 文が不正解に",
  "Character error rate": "文字誤り率",
  "Sentences wholly right": "文正解率",
  Verdict: "判定",
  "Sentences that got worse": "悪化した文",
  Broken: "不正解になった",
  Fixed: "正解になった",
  Worsened: "誤りが増えた",
  Improved: "誤りが減った",
  All: "すべて",
  "There are no such sentences.": "該当する文はありません。",
  "Download for Excel": "CSV をダウンロード",
  Old: "変更前",
  New: "変更後",
  Right: "正解",
  "Every setting tried, on held-out text": "試した設定の一覧（調整用の文章での値）",
  "On the test sentences, with its 95% interval": "評価用の文での結果と 95% 区間",
  "The chosen setting": "採用した設定",
  Tried: "試した設定",
  Setting: "設定",
  Value: "値",
  "Technical settings": "詳しい設定",
  "Applies to": "適用する入力",
  "Text like the corpus": "コーパスに似た文章",
  "All text": "すべての文章",
  "about {count second} left": "残り約 {count} 秒",
  "about {count minute} left": "残り約 {count} 分",

  Promote: "昇格",
  "Promote {name}": "「{name}」を昇格",
  "The gate first compares it with the version that the alias serves now.":
    "切り替える前に、ゲートが提供中のバージョンと比較します。",
  Alias: "エイリアス",
  "A new name makes a new alias.": "新しい名前を入れると作成されます。",
  "{alias} now serves {name}.": "{alias} を「{name}」に切り替えました。",
  "Override the gate": "ゲートの判定を無視して切り替える",
  "The gate refuses this version.": "ゲートの基準を満たしていません。",
  "It writes {new} where {reference} is pinned.":
    "固定された「{reference}」が「{new}」と変換されます。",
  "On “{name}”, the error rate rises by {value} points, and the limit is {limit}.":
    "「{name}」で文字誤り率が {value} ポイント上がります（上限 {limit}）。",
  "It breaks {value} of the right everyday sentences, and the limit is {limit}.":
    "正しく変換できていた日常文の {value} が不正解になります（上限 {limit}）。",
  "Share of everyday sentences that may break": "不正解になってよい日常文の割合",
  "0.02 is 2%.": "0.02 は 2% です。",
  "Its error reduction is {value}, and the least allowed is {limit}.":
    "誤り削減率が {value} です（下限 {limit}）。",
  "Its error ratio is {value}, and the limit is {limit}.":
    "エラー比が {value} です（上限 {limit}）。",
};

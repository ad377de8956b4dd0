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
  "A trade:": "一長一短。",
  "it makes {change} fewer errors on the test text.": "評価用の文では誤りが {change} 減りました。",
  "Worse on everyday text.": "日常の文章で悪化。",
  "It breaks {broken} of {right} right everyday sentences ({share}).":
    "正しく変換できていた日常文 {right} 文のうち、{broken} 文（{share}）が不正解になりました。",
  "It breaks {broken} of {right} right phrases that hold a like-sounding word ({share}).":
    "同音語を含む句では、正しく変換できていた {right} 件のうち {broken} 件（{share}）が不正解になりました。",
  "It breaks {broken} of {right} right phrases that end in a like-sounding word ({share}).":
    "同音語で終わる句では、正しく変換できていた {right} 件のうち {broken} 件（{share}）が不正解になりました。",
  "Everyday text": "日常の文章への影響",
  "Phrases that hold a like-sounding word": "同音語を含む句",
  "Phrases that end in a like-sounding word": "同音語で終わる句",
  "Were right": "変更前の正解",
  Share: "割合",
  "The gate's figure": "ゲートの判定対象",
  "An earlier release made this report, and tried no short input. The gate tries it.":
    "以前のリリースで作られたレポートのため、短い入力は調べていません。昇格時にゲートが調べます。",
  "{count} of these come from correcting a word alone, which the gate allows.":
    "このうち {count} 件は、単語だけを指定した修正によるものです。ゲートはこれを不合格の理由にしません。",
  "Displaced words": "先に出なくなった語",
  "{new} now beats {old} when typed alone": "単独で入力すると「{old}」より「{new}」が先に出ます",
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
  "{alias} now serves {name}.": "{alias} を「{name}」に切り替えました。",
  "Override the gate": "ゲートの判定を無視して切り替える",
  "The gate refuses this version.": "ゲートの基準を満たしていません。",
  "It writes {new} where {reference} is pinned.":
    "固定された「{reference}」が「{new}」と変換されます。",
  "It breaks {value} of the right everyday text, and the limit is {limit}.":
    "正しく変換できていた日常の文章の {value} が不正解になります（上限 {limit}）。",
  "It makes {value} more errors on the served version's test sentences, and the limit is {limit}. To keep what that version learned, train with it as the parent.":
    "提供中のバージョンの評価用の文で、誤りが {value} 増えます（上限 {limit}）。学習済みの内容を残すには、そのバージョンを元にして学習してください。",
  "Since the base, {value} of the right everyday text has broken, and the limit is {limit}.":
    "ベースで正しく変換できていた日常の文章の {value} が不正解になっています（上限 {limit}）。",
  "The alias pins corrections that this version lacks. To keep both, apply the pins to it, and promote the version that this makes.":
    "エイリアスに固定された修正が、このバージョンには入っていません。両方を残すには、固定した変換を適用し、できたバージョンを昇格してください。",
  "Share of everyday text that may break": "不正解になってよい日常の文章の割合",
  "Share of everyday text that may break since the base":
    "ベースからの累計で、不正解になってよい日常の文章の割合",
  "Pins ({count})": "固定した変換（{count} 件）",
  "There are no pins.": "固定した変換はありません。",
  Unpin: "固定を解除",
  "Unpin “{text}”?": "「{text}」の固定を解除しますか？",
  "The served version converts as before, but later versions may lose this.":
    "提供中のバージョンの変換は変わりません。今後のバージョンでは、この変換が保証されなくなります。",
  "Its error reduction is {value}, and the least allowed is {limit}.":
    "誤り削減率が {value} です（下限 {limit}）。",
  "A like-sounding word sounds like one that this version promotes. Most of this text is generated.":
    "同音語とは、このバージョンが優先するようになった語と同じ読みの語です。文や句の多くは自動生成です。",
  "Do not serve it.": "昇格はおすすめしません。",
  "Do not serve it: it changes nothing.": "変換は何も変わらないため、昇格は不要です。",
  "Fixed:": "修正済み。",
  "it writes {count correction} as asked.": "{count} 件の変換が、指定どおりになりました。",
  "It is being served.": "現在、提供中です。",
  "Nothing that was tried.": "調べた範囲では、ありません。",
  "Read what else it changes before you serve it.":
    "昇格する前に、ほかに変わる変換をご確認ください。",
  "Serve it only to those who write this kind of text, under an alias of their own.":
    "専用のエイリアスを作り、この種類の文章を書く人だけに提供してください。",
  "Serve it.": "昇格をおすすめします。",
  "The figures cannot decide. Try it on your own text before you serve it.":
    "数値だけでは判断できません。昇格する前に、ふだんの文章で試してください。",
  "The new version's test sentences": "変更後のバージョンの評価用の文",
  "What got better": "よくなった点",
  "What got worse": "悪くなった点",
  "the version that it was made from, which is not here":
    "元になったバージョン（このサーバーにはありません）",
  "These figures are not against the version being served. Compare the two before you serve it.":
    "この数値は、提供中のバージョンとの比較ではありません。昇格する前に、両者を比較してください。",
};

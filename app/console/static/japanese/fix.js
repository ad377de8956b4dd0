// Explaining and correcting a conversion, and training again on a new base.

export const FIX = {
  "Why?": "なぜ？",
  "Fix for everyone": "全員分を直す",
  "Why “{reading}” converts as it does": "「{reading}」がこう変換される理由",
  "The text that you expected": "期待していた表記",
  Explain: "理由を見る",
  Close: "閉じる",
  Trigram: "言語モデル",
  Context: "文脈",
  "Whole sentence": "文全体",
  Total: "合計",
  First: "第 1 候補",
  "Expected: number {rank}": "期待した表記：第 {rank} 候補",
  "Expected: not in the first 100": "期待した表記：上位 100 件になし",
  "What each model gave each word. Higher is better.":
    "各モデルが各単語に付けた点数です。大きいほど有利です。",
  "Enter the text that you expected, to see what would help.":
    "期待していた表記を入力すると、直し方を表示します。",
  "That text already comes first.": "その表記は、すでに第 1 候補です。",
  "That text does not seem to be read as what was typed. Check the reading.":
    "その表記は、入力された読みと合わないようです。読みをご確認ください。",
  "No dictionary has {missing}. Fixing it for everyone adds the word.":
    "「{missing}」はどの辞書にもありません。「全員分を直す」で、単語も追加されます。",
  "This user's learning or words put {got} above {wanted}. Choose it once more.":
    "このユーザーの学習または辞書により、「{got}」が「{wanted}」より先に出ています。もう一度選び直してください。",
  "The version would write {wanted}, but this input is not like its corpus.":
    "このバージョンは「{wanted}」を学習済みですが、入力がコーパスに似ていないため適用されませんでした。",
  "The version's training puts {got} above {wanted}. Fix it for everyone.":
    "このバージョンの学習により、「{got}」が「{wanted}」より先に出ています。「全員分を直す」をお使いください。",
  "{wanted} loses narrowly to {got}. Choose it, or fix it for everyone.":
    "「{wanted}」は「{got}」にわずかに及びません。選べば本人に、「全員分を直す」なら全員に反映されます。",
  "{got} is far more usual here than {wanted}. Fix it, or train on more text.":
    "この文脈では「{wanted}」より「{got}」のほうがずっと一般的です。「全員分を直す」を使うか、文章を増やして学習してください。",
  "This makes a version in which the right text comes first. Promote it to serve it.":
    "正しい表記が第 1 候補になるバージョンを作ります。昇格すると全員に提供されます。",
  "Right text": "正しい表記",
  "The whole phrase, or only the word that was wrong.":
    "句の全体でも、間違っていた語だけでもかまいません。",
  "Text to the left": "直前の文章",
  "Keep the corrections and style of": "修正と表記ルールを引き継ぐエイリアス",
  "Its corrections were made by release 0.2.0, and can break like-sounding phrases.":
    "このバージョンの修正はリリース 0.2.0 で作られたもので、同じ音の別の句を崩すことがあります。",
  "Make the corrections again": "修正を作り直す",
  "Make the version": "バージョンを作る",
  "Apply the pins again": "固定した変換を適用し直す",
  Corrections: "修正した変換",
  "Promoting this version pins them, so that no later version can lose them unnoticed.":
    "このバージョンを昇格すると、これらの変換は固定され、今後のバージョンで崩れたときはゲートが知らせます。",
  "This version was made on an older base. The new one converts better.":
    "このバージョンは以前のベースから作られています。新しいベースのほうが高精度です。",
  "Train it again on the new base": "新しいベースで学習し直す",
  "Older base": "以前のベース",
  "Fix: {text}": "修正「{text}」",
  "Fix: {text} and {count} more": "修正「{text}」ほか {count} 件",
};

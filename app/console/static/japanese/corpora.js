// A corpus's advice and its new terms.

export const CORPORA = {
  "A revision of": "元のコーパス",
  Example: "用例",
  Guessed: "推測した読み",
  "Has other readings": "ほかの読みあり",
  "How unlike the base's text this corpus is. It compares only between corpora of one size":
    "ベースモデルの学習元の文章との違いです。同じ規模のコーパスどうしでだけ比べられます",
  "Kana only:": "かなだけの文章です。",
  "Little to gain:": "効果はわずかです。",
  "New terms": "新しい用語",
  "No reading": "読み不明",
  "Not Japanese:": "日本語ではありません。",
  "Reading of {surface}": "「{surface}」の読み",
  "Save the readings": "読みを保存",
  Term: "用語",
  "The base knows all its terms.": "ベースモデルが知らない用語はありません。",
  "The base writes": "今の変換",
  Times: "回数",
  "Too small:": "文章が足りません。",
  "Training can learn a little from kana. Written text would teach far more.":
    "かなからも少しは学習できますが、漢字かな交じりの文章のほうがずっと効果があります。",
  "Training learns each term with this reading. Correct any that is wrong: the change reaches every sentence, in a revision of this corpus.":
    "用語はこの読みで学習されます。違っていれば直してください。すべての文に反映した改訂版のコーパスができます。",
  "Versions that use it": "使っているバージョン",
  "With corrected readings": "読みを直した改訂版",
  "Worth training:": "学習をおすすめします。",
  "expect about {gain} fewer errors on text like this, give or take 10 points.":
    "同じような文章で、誤変換が {gain} ほど減る見込みです（前後 10 ポイント程度）。",
  "few of its errors recur. Add more text of one kind, or fix the words that matter one by one.":
    "繰り返し起きる誤変換がほとんどありません。同じ種類の文章を増やすか、気になる語を個別に直してください。",
  "it cannot improve conversion. It can still adapt a language model for other programs.":
    "変換の改善には使えません。ほかのプログラム向けの言語モデルの適応には使えます。",
  "with {sentences sentence}, training learns its terms and little else. Add text: 200 sentences at least, and a thousand if you can.":
    "{sentences} 文では、用語を覚える程度の効果にとどまります。少なくとも 200 文、できれば 1,000 文を用意してください。",
  "{count file} could not be read in full.":
    "{count} 件のファイルは、全部または一部を読み込めませんでした。",
  "{name} (revision {end})": "{name}（改訂版 {end}）",
  Collection: "コレクション",
  Collections: "コレクション",
  "A set of corpora that grows, and is trained on as one. A new name makes one.":
    "文章を追加していき、まとめて学習するための入れ物です。新しい名前を入れると作成されます。",
  "{count} set aside": "{count} 件を除外中",
  "The last {count day}": "直近 {count} 日分",
  Keeps: "学習に使う範囲",
  "Days of text to train on": "学習に使う文章の日数",
  "Train on all of it": "まとめて学習",
  "Days to keep": "保持する日数",
  "Its corpora and its versions stay.": "コーパスとバージョンは残ります。",
  "Add it to a collection, or take it out": "コレクションに追加する・外す",
  "Its collection's jobs leave it out.": "このコーパスは、コレクションの学習から除外されています。",
  "It seems to be wrongly converted: {pairs}": "誤変換が多いようです：{pairs}",
  "It is right: train on it": "正しい文章なので学習に使う",
  "In {name}": "「{name}」のコーパス",
  "Set aside": "除外中",
  "All of the collection {name}": "コレクション「{name}」のすべて",
};

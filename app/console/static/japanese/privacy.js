// Personal data and the roster.

export const PRIVACY = {
  "Replace personal data before storing": "個人情報を伏せてから保存する",
  "Names, telephone numbers, addresses and long ids become ●●. Some may be missed.":
    "氏名・電話番号・住所・長い番号を ●● に置き換えます。見落とすこともあります。",
  "Personal data that was replaced": "伏せた個人情報",
  "People's names": "氏名",
  "Telephone numbers": "電話番号",
  "Mail addresses": "メールアドレス",
  "Street addresses": "住所",
  "Long ids": "長い番号",
  "Personal data": "個人情報",
  Protected: "保護あり",
  "Partly protected": "一部のみ保護",
  "Not protected": "保護なし",
  "Its protection of personal data is limited: it may predict names from its corpus.":
    "個人情報の保護が十分ではありません。コーパスにある氏名を予測に出すことがあります。",
  "Train a new one on its text.": "同じ文章で新しいバージョンを学習してください。",
  "Export without sentences": "例文を除いて書き出す",
  By: "操作したキー",
  Roster: "名簿",
  "These names are never predicted or exported. They still convert when typed in full.":
    "名簿の氏名は、予測にも用語の書き出しにも出ません。読みをすべて入力すれば変換できます。",
  "There is no roster.": "名簿はありません。",
  "{count name}, uploaded {date}": "{count} 件（{date} に登録）",
  "Upload a roster": "名簿をアップロード",
  "Drop a roster here, or choose one": "名簿をここにドロップするか、選択してください",
  "A name on each line, or a CSV or Excel table. It replaces the present roster.":
    "1 行に 1 人のテキスト、または CSV・Excel の表。今の名簿と置き換わります。",
  "Delete the roster": "名簿を削除",
  "Delete the roster?": "名簿を削除しますか？",
  "Versions that were trained before it was uploaded may then offer its names.":
    "名簿の登録より前に学習したバージョンが、これらの氏名を候補に出すことがあります。",
  Replace: "置き換える",
  "Replace the roster with {name}?": "名簿を「{name}」に置き換えますか？",
  "The {count name} on it now will be dropped.": "今の名簿の {count} 件は削除されます。",
};

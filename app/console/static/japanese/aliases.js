// Aliases, the gate's limits and promotion.

export const ALIASES = {
  "A version that is outside any of these is refused. Leave one empty to turn it off.":
    "どれか一つでも基準を外れたバージョンは不合格になります。空欄にすると、その基準は使いません。",
  "Ask the gate": "ゲートで判定",
  "From the next request, it serves “{to}” in place of “{from}”.":
    "次のリクエストから、「{from}」に代えて「{to}」で変換します。",
  "It loses a pinned conversion.": "固定した変換が崩れます。",
  "It makes new errors, and fixes none.": "新しい誤りが生じ、直る誤りはありません。",
  "Its new errors are {value} of those that it fixes, and the limit is {limit}.":
    "直る誤りに対して、新しい誤りが {value} 生じます（上限 {limit}）。",
  "Its pins and history are lost. Its versions stay.":
    "固定した変換と履歴は失われます。バージョンは残ります。",
  "New errors, as a share of those fixed": "直る誤りに対する、新しい誤りの割合の上限",
  "No longer pinned: {text}": "「{text}」の固定を解除",
  "On “{name}”, the error rate rises by {value}, and the limit is {limit}.":
    "「{name}」で文字誤り率が {value} 上がります（上限 {limit}）。",
  "Programs and pages that name it will stop converting.":
    "この名前を指定しているプログラムやページは、変換できなくなります。",
  "Rise in errors on the served version's test sentences":
    "提供中のバージョンの評価用の文で、誤りが増えてよい割合",
  "Rise in the error rate of text that must not get worse":
    "悪化させたくない文章での、文字誤り率の上昇の上限",
  "The alias {name}": "エイリアス {name}",
  "The gate would let it through. Serving it takes an administrator's key.":
    "ゲートの基準を満たしています。切り替えには管理者のキーが必要です。",
  "The test sentences cannot show the error reduction that is asked for.":
    "評価用の文では、基準の誤り削減率を確認できません。",
  "There is no alias {name}. Make it.": "エイリアス {name} はありません。新しく作成する",
  Unpinned: "固定の解除",
  "Small losses are still refused once they add up.":
    "小さな悪化でも、積み重なれば不合格になります。",
  "Overlook a difference that could be chance": "偶然の範囲の差では不合格にしない",
  On: "オン",
  Off: "オフ",
  "Small losses have added up: it is clearly worse than an earlier version.":
    "小さな悪化が積み重なり、以前のバージョンより明らかに悪くなっています。",
};

// The remarks that the server stores in English, as patterns with their Japanese.

const ERASURE = [
  [
    /^It was deleted, together with the text that this quoted\.$/,
    "削除に伴い、引用していた文も消去しました。",
  ],
  [
    /^Pins that went with the deleted version \S+: (\S+)\.$/,
    "バージョンの削除に伴い、固定を $1 件外しました。",
  ],
  [/^It passed over deleted versions.*/, "削除済みのバージョンを飛ばしました。"],
];

const AS_TEXT = "学習させたい文章は、テキストファイルに貼り付けて送ってください。";
const BY_COLUMN = "読み込む列は「列」ですべて指定できます。";
const REMEDIES = [
  [/^Name every column or key to read.*/, `${BY_COLUMN}引用は読み込みません。`],
  [
    /^Show any hidden sheet\..*/,
    `非表示のシートは再表示してください。${BY_COLUMN}メモは読み込みません。`,
  ],
  [/^Quoted replies and attachments.*/, `引用された返信と添付ファイルは読み込みません。${AS_TEXT}`],
  [
    /^Comments, headers, and hidden.*/,
    `コメント、ヘッダー、隠し文字、削除した文字は読み込みません。${AS_TEXT}`,
  ],
  [
    /^Menus, footers, scripts.*/,
    `メニュー、フッター、スクリプト、非表示の文字は読み込みません。${AS_TEXT}`,
  ],
  [/^Send the document that the PDF was made from\.$/, "PDF の元になった文書を送ってください。"],
  [/^Correct the skipped lines.*/, "スキップした行を直すか、UTF-8 で保存し直してください。"],
  [
    /^If it is not (\w+), set `format`.*/,
    "$1 でなければ、「形式」を指定してください。text にすると、そのまま読み込みます。",
  ],
  [
    /^Send sentences as people write them.*/,
    "ふだん書く文章を送ってください。用語の一覧は辞書に登録し、マークアップは「形式」を指定してください。",
  ],
  [/^It holds no text\.$/, "文章がありません。"],
];

const STAGES = [
  [/^Starting$/, "開始しています"],
  [/^Loading the parent and the corpus$/, "モデルとコーパスを読み込んでいます"],
  [/^Cutting the text into words$/, "単語に分割しています"],
  [/^Tuning (\S+) on held-out text$/, "$1 の設定を調整しています"],
  [/^Adapting by (\S+)$/, "$1 で学習しています"],
  [/^(Jackknifing|Listing candidates)$/, "変換候補を集めています"],
  [/^Training by (\S+)$/, "$1 で学習しています"],
  [/^Checking everyday text$/, "日常文への影響を調べています"],
  [/^Reading the corrections$/, "修正内容を調べています"],
  [/^(Checking the file|Reading sentences)$/, "ファイルを読み込んでいます"],
  [/^(Merging the counts|Ranking n-grams.*)$/, "言語モデルを作っています"],
  [/^Converting the kana$/, "かなを変換しています"],
  [/^(Trained|Comparing the versions)$/, "元のバージョンと比較しています"],
];

const METHODS = [
  [
    /^Tries the other methods.*/,
    "各手法とその組み合わせを試し、調整用の文章で最もよかったものを採用します。",
  ],
  [/^Mixes the parent's trigram.*/, "元の言語モデルと、コーパスから作ったモデルを線形補間します。"],
  [/^Adds the corpus's counts.*/, "コーパスでの出現回数を、重みを付けて元のモデルに加えます。"],
  [
    /^Moves the parent's trigram.*/,
    "コーパスの N-gram 頻度に合うように、元のモデルを最小限だけ動かします。",
  ],
  [
    /^Picks one word or word pair.*/,
    "単語や単語の組を一つずつ選び、正解との差が開くように重みを付けます。",
  ],
  [/^Learns word and word-pair weights.*/, "誤変換した文から、単語と単語の組の重みを学習します。"],
  [/^Selects a few word.*/, "少数の素性を選び、誤りが最も少なくなるように重みを決めます。"],
  [/^Learns from kana alone.*/, "かなだけの文章をモデル自身に変換させ、その結果から学習します。"],
  [/^Puts given conversions first.*/, "指定した変換が第 1 候補になるよう、最小限だけ変更します。"],
  [
    /^Writes numerals, punctuation.*/,
    "数字・句読点・長音・語の表記を、表記ルールのとおりにします。",
  ],
  [/^Makes a smaller version.*/, "影響の小さい N-gram を削り、小さなバージョンを作ります。"],
];

const STYLE_RULES = [
  [/^It contradicts (.*)\. Keep one.*/, "「$1」と矛盾します。どちらかを残してください。"],
  [/^Between it and (.*), one writes.*/, "「$1」との間で、一方の使う表記を他方が避けています。"],
  [/^Both spellings are the same.*/, "2 つの表記が同じです。"],
  [/^It holds a line break.*/, "改行などの見えない文字が含まれています。"],
  [/^It begins or ends with a space.*/, "先頭か末尾に空白があります。"],
  [/^It changes punctuation.*/, "句読点は「句読点」の設定で指定してください。"],
  [/^It lacks one of its two spellings.*/, "「誤」と「正」のどちらかが空です。"],
  [/^It has several spellings to write.*/, "「正」が複数あります。1 つにしてください。"],
  [
    /^It matches more than a list of words.*/,
    "語の一覧にできない正規表現です。表記を 1 つずつ書いてください。",
  ],
  [
    /^It depends on the text beside.*/,
    "前後の文字を条件にしています。語句の全体を書いてください。",
  ],
  [/^It names another file.*/, "別のファイルを参照しています。そのファイルも読み込んでください。"],
  [/^It has no `(expected|pattern)`.*/, "$1 がありません。"],
  [/^A spelling has 1 to (\d+) characters.*/, "表記は 1〜$1 文字にしてください。"],
  [/^(Its brackets do not pair up|`expected` names a group).*/, "正規表現に誤りがあります。"],
  [/^The style was carried over\.$/, "表記ルールを引き継ぎました。"],
  [
    /^The style still applies to (.*), and writes (.*)\.$/,
    "「$1」にも表記ルールが適用され、「$2」になります。",
  ],
];

const REMARKS = [
  [
    /^The corpus (\S+) was set aside.*/,
    "誤変換の多いコーパスを学習から除きました。「コーパス」のページで「除外中」のものをご確認ください。",
  ],
  [/^This report came with the export.*/, "エクスポート元のサーバーで作られたレポートです。"],
  [
    /^Accuracy is unknown on (\S+) .*/,
    "かなだけの $1 文では、変換が変わったかどうかしかわかりません。",
  ],
  [
    /^Only perplexity is measured on (\S+) .*/,
    "読みのない $1 文では、パープレキシティだけを測りました。",
  ],
  [/^(\S+) test sentences were left out.*/, "学習にも使われた $1 文は、評価から除きました。"],
  [
    /^The held-out corpus has no text beyond.*/,
    "調整用の文章は学習用と同じ内容のため、使いませんでした。",
  ],
  [
    /^max_error_ratio was not enforced.*/,
    "エラー比の上限は、調整を行わなかったため適用していません。",
  ],
  [/^Unpinned (.* → .*)$/, "$1 の固定を解除"],
  [
    /^Corrections that now come first: (\S+), of which (\S+) .* added: (\S+)\. .* added: (\S+)\./,
    "$1 件の修正がすべて第 1 候補になりました（うち $2 件は元から）。追加した重みは $3 個、単語と句は $4 個です。",
  ],
  [
    /^Corrections that now come first: (\S+), of which (\S+) did already\.$/,
    "$1 件の修正がすべて第 1 候補になりました（うち $2 件は元から）。",
  ],
  [/^Corrections of release .* again: (\S+)\.$/, "リリース 0.2.0 の修正 $1 件を作り直しました。"],
  [/^Pins that were carried over: (\S+)\.$/, "固定した変換 $1 件を引き継ぎました。"],
  [
    /^The correction (.*) has no other content word .* everywhere: (.*) displaces (.*) unless .*/,
    "修正「$1」には結び付ける語がないため、あらゆる入力に適用されます。文脈が明らかに「$3」を求める場合を除き、「$2」が「$3」より先に出ます。特定の句だけを変えるには、隣の語と一緒に修正してください。",
  ],
  [
    /^(\S+) more corrections apply everywhere\.$/,
    "ほか $1 件の修正も、あらゆる入力に適用されます。",
  ],
  [
    /^The figures rest on only (\S+) .* Test on (\d+) .*/,
    "評価に使えたのは $1 文だけです。数値を判断材料にするには、$2 文以上で評価してください。",
  ],
  [
    /^The guard '(.*)' got worse: .* from (\S+) to (\S+)\. .*/,
    "「$1」の文字誤り率が $2 から $3 に悪化しました。提供する前に、悪化した文をご確認ください。",
  ],
  [
    /^(\S+) of the (\S+) sentences overlap .* version \((\S+)\).*/,
    "$2 文のうち $1 文は、$3 またはその祖先の学習・調整に使われています。実際よりよい数値になるため、どちらも見ていない文章で比較してください。",
  ],
  [
    /^With fewer than (\d+) distinct sentences.*/,
    "異なる文が $1 文に満たないため、すべてを学習に使いました。調整と評価を行うには、文章を増やしてください。",
  ],
  [
    /^Nothing that was tried clearly helped.*/,
    "調整用の文章で明確に改善する設定がなかったため、元のバージョンから変更していません。",
  ],
  [/^There was no held-out text to tune on.*/, "調整用の文章がないため、既定の設定を使いました。"],
  [
    /^Of all that was tried, (.+) did best.*/,
    "試した中では、$1 が調整用の文章で最もよい結果でした。",
  ],
  [
    /^The text is too small or too repetitive.*/,
    "文章が少ないか繰り返しが多いため、ディスカウントには既定値を使いました。",
  ],
  [
    /^(\S+) copies of sentences that recur.*/,
    "定型文や引用に偏らないよう、繰り返し現れる文のうち $1 文を除きました。",
  ],
  [
    /^The file is (an SKK dictionary|very large), so its words are `general`.*/,
    "SKK 辞書や大きな辞書の語は「一般」として登録します。先に出したい場合は、優先度を「優先」にして取り込み直してください。",
  ],
  [
    /^The endings of (\S+) verbs and adjectives had to be guessed.*/,
    "送り仮名を推測した $1 語は「一般」として登録しました。",
  ],
  [
    /^(\S+) of (\S+) everyday sentences were right and are now wrong.*/,
    "日常文 $2 文のうち $1 文が誤変換になりました。原因の語を削除し、優先度を「一般」にして取り込んでください。",
  ],
];

// Why a line gave nothing. Each may follow the name of a file or a sheet.
const SKIPPED = [
  ["(?:Sheet )?(.*) was left out\\.", "「$2」は読み込めませんでした。"],
  [
    "It is damaged or in another encoding",
    "文字化けしています。ファイル全体を UTF-8 で保存してください。",
  ],
  ["It holds no Japanese", "日本語が含まれていません。"],
  ["It holds no name", "氏名がありません。文字だけで書いてください。"],
  [
    "(?:It holds (?:U\\+|a mark of ruby)|A sentence holds a character|The \\w+ (?:cannot be used|holds a tab))",
    "使えない文字が含まれています。",
  ],
  ["(?:It|A sentence|The \\w+) is longer than (\\S+) ", "$2 文字を超えています。分けてください。"],
  ["Its reading cannot be that of its text", "読みと表記が対応していません。"],
  ["(?:It has no reading|.* has no reading in kana)", "読みがありません。"],
  [
    "(?:It has no (?:text|word)|Its cell in the column|It lacks a `shortcut`)",
    "表記がありません。",
  ],
  [
    "(?:The reading|It) holds the kanji (.)",
    "読みに漢字「$2」が含まれています。かなで書いてください。",
  ],
  ["The reading is not kana", "読みは、ひらがなかカタカナで書いてください。"],
  ["'(.*)' is not a known part of speech", "「$2」という品詞はありません。"],
  [
    "(?:The page has no text layer|The PDF's font does not say)",
    "文字を取り出せません。文字認識（OCR）をかけてください。",
  ],
  ["The attachment (.*) was not read", "添付ファイル $2 は読み込んでいません。"],
  [
    "The message (?:is encrypted|was deleted)",
    "暗号化されたメール、削除済みのメール、迷惑メールは読み込みません。",
  ],
  ["The slide is hidden", "非表示のスライドです。"],
  ["It is above the header row", "見出し行より上の行です。"],
  [
    "(?:A quoted cell never ends|It has too many cells)",
    "セルの区切りか引用符が正しくありません。",
  ],
  [
    "(?:It is (?:Markdown code|Aozora|an editor's note|embedded)|It stands before the chat)",
    "本文ではありません。",
  ],
  ["Its translation is marked fuzzy", "未確認（fuzzy）の訳です。"],
  [
    "(?:It is not (?:valid JSON|an SKK|cut into)|It has neither|No key of it|Its \\w+ is not a string)",
    "この形式の行として読めません。",
  ],
  [
    "(?:.* is Lisp|.* is a pattern for numbers|The ending of .* is unknown)",
    "この項目は単語として登録できません。",
  ],
].map(([start, japanese]) => [new RegExp(`^(.*?: )??${start}.*`, "u"), `$1${japanese}`]);

export const SERVER = [
  ...ERASURE,
  ...REMEDIES,
  ...STAGES,
  ...METHODS,
  ...REMARKS,
  ...STYLE_RULES,
  ...SKIPPED,
];

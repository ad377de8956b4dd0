// What the API often says, as patterns with their Japanese. Anything else is shown in English.

const ERASURE = [
  [/^It was deleted, together with the text that this quoted\.$/, "削除に伴い、引用していた文も消去しました。"],
  [/^Pins that went with the deleted version \S+: (\S+)\.$/, "バージョンの削除に伴い、固定を $1 件外しました。"],
  [/^It holds no name\. Give letters alone\.$/, "氏名がありません。文字だけで書いてください。"],
];

const AS_TEXT = "学習させたい文章は、テキストファイルに貼り付けて送ってください。";
const BY_COLUMN = "読み込む列は「列」ですべて指定できます。";
const REMEDIES = [
  [/^Name every column or key to read.*/, `${BY_COLUMN}引用は読み込みません。`],
  [/^Show any hidden sheet\..*/, `非表示のシートは再表示してください。${BY_COLUMN}メモは読み込みません。`],
  [/^Quoted replies and attachments.*/, `引用された返信と添付ファイルは読み込みません。${AS_TEXT}`],
  [/^Comments, headers, and hidden.*/, `コメント、ヘッダー、隠し文字、削除した文字は読み込みません。${AS_TEXT}`],
  [/^Menus, footers, scripts.*/, `メニュー、フッター、スクリプト、非表示の文字は読み込みません。${AS_TEXT}`],
  [/^Send the document that the PDF was made from\.$/, "PDF の元になった文書を送ってください。"],
  [/^Correct the skipped lines.*/, "スキップした行を直すか、UTF-8 で保存し直してください。"],
  [/^If it is not (\w+), set `format`.*/, "$1 でなければ、「形式」を指定してください。text にすると、そのまま読み込みます。"],
  [/^Send sentences as people write them.*/, "ふだん書く文章を送ってください。用語の一覧は辞書に登録し、マークアップは「形式」を指定してください。"],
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
  [/^Writes numerals, punctuation.*/, "数字・句読点・長音・語の表記を、表記ルールのとおりにします。"],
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
  [/^It matches more than a list of words.*/, "語の一覧にできない正規表現です。表記を 1 つずつ書いてください。"],
  [/^It depends on the text beside.*/, "前後の文字を条件にしています。語句の全体を書いてください。"],
  [/^It names another file.*/, "別のファイルを参照しています。そのファイルも読み込んでください。"],
  [/^It has no `(expected|pattern)`.*/, "$1 がありません。"],
  [/^A spelling has 1 to (\d+) characters.*/, "表記は 1〜$1 文字にしてください。"],
  [/^The file holds no rule.*/, "ルールがありません。「誤」「正」の表か、prh の YAML を選んでください。"],
  [/^The style was carried over\.$/, "表記ルールを引き継ぎました。"],
  [/^The style still applies to (.*), and writes (.*)\.$/, "「$1」にも表記ルールが適用され、「$2」になります。"],
];

const REMARKS = [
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
  [/^(\S+) more corrections apply everywhere\.$/, "ほか $1 件の修正も、あらゆる入力に適用されます。"],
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
    /^The corpus '.*' is small, .* about (\S+) words\.$/,
    "コーパスが小さいため、距離は目安です。$1 語ほどから安定します。",
  ],
  [
    /^The corpus '.*' has fewer than two .*/,
    "距離を測るには、漢字かな交じりの文が 2 文以上必要です。",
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

// These may follow the name of one file among several.
const FILE = "^(?:(?:The file holds no text\\. )?(.* )was left out\\. )?";
const DOCUMENTS = [
  [
    "The PDF has no text layer",
    "画像だけの PDF です。元の文書を選ぶか、OCR（ocrmypdf -l jpn など）をかけてください。",
  ],
  [
    "The PDF's text layer holds no Japanese",
    "PDF から日本語を取り出せません。元の文書を選ぶか、OCR（ocrmypdf --force-ocr -l jpn など）をかけてください。",
  ],
  [
    "The (?:PDF|file|zip) is protected by a password",
    "パスワードで保護されています。パスワードなしで保存し直してください。",
  ],
  [
    "The file is an old .* Save it as (\\.\\w+)",
    "古い形式の Office 文書です。$2 形式で保存し直してください。",
  ],
  ["The file is an image", "画像は読めません。元の文書を選ぶか、OCR をかけてください。"],
  [
    "The (?:PDF|file|JSON|compressed file) is damaged",
    "ファイルが壊れているか、途中で切れています。保存し直してください。",
  ],
  [
    "There is no column '(.*)'\\. .* from 1: (.*)\\.$",
    "「$2」という列はありません。次の列から選んでください：$3",
  ],
  ["No column holds Japanese", "文章のある列が見つかりません。列を指定してください。"],
].map(([start, japanese]) => [new RegExp(`${FILE}${start}.*`), `$1${japanese}`]);

const FAULTS = [
  [/^The file is empty\..*/, "ファイルが空です。1 行以上の文章を含むファイルを選んでください。"],
  [
    /^The file is (binary,|an archive ).*/,
    "テキストとして読めないファイルです。UTF-8 のテキストか CSV で保存するか、文字コードを指定してください。",
  ],
  [/^The file holds no sentence that can be used\./, "使える文がありませんでした。"],
  [
    /^It is damaged or in another encoding\..*/,
    "文字化けしています。ファイル全体を UTF-8 で保存してください。",
  ],
  [
    /^It holds no Japanese\. .*/,
    "日本語が含まれていません。ほかの言語では、形式に words を指定してください。",
  ],
  [/It holds no Japanese\.$/, "日本語が含まれていません。"],
  [/Its reading cannot be that of its text\..*/, "読みと表記が対応していません。"],
  [/The page has no text layer\..*/, "画像だけのページです。OCR をかけてください。"],
  [/The attachment (.*) was not read\..*/, "添付ファイル $1 は読み込んでいません。"],
  [/^It has no reading\..*/, "読みがありません。"],
  [/^It has no (text|word)\..*/, "表記がありません。"],
  [
    /^The reading holds the kanji (.)\..*/u,
    "読みに漢字「$1」が含まれています。かなで書いてください。",
  ],
  [/^The reading is not kana\..*/, "読みは、ひらがなかカタカナで書いてください。"],
  [
    /.*In the correction (.*), the text spells neither.*/,
    "修正「$1」の表記は、読みの全体とも一部とも対応していません。読みと表記をご確認ください。",
  ],
  [
    /^(.*) could stand in (\d+) places of .*/,
    "「$1」に当たる箇所が $2 か所あります。前後の語も含めて入力してください。",
  ],
  [/^It is above the header row\.$/, "見出し行より上の行です。"],
  [
    /^'(.*)' is not a known part of speech\..*/,
    "「$1」という品詞はありません。名詞、人名、地名、名詞サ変、動詞一段、形容詞などを指定してください。",
  ],
  [/^There is no version or alias '(.*)'\..*/, "バージョンまたはエイリアス「$1」はありません。"],
  [/^There is no corpus '(.*)'\..*/, "コーパス「$1」はありません。"],
  [/^There is no user '(.*)'\..*/, "ユーザー「$1」のデータはまだありません。"],
  [
    /^\S+ is still needed \((.*)\)\..*/,
    "まだ使われています（$1）。先にエイリアスを切り替えるか、依存するバージョンやジョブを片付けてください。",
  ],
  [
    /^On the served version's test sentences, errors rise from (\S+) to (\S+);.*/,
    "提供中のバージョンの評価用の文で、誤りが $1 字から $2 字に増えます。学習済みの内容を残すには、そのバージョンを元にして学習してください。",
  ],
  [/^The alias '(.*)' has no pin .*/, "この変換は、すでに $1 の固定から外されています。"],
  [/^The alias '(.*)' has no earlier version.*/, "$1 には、戻せるバージョンがありません。"],
];

export const SERVER = [...ERASURE, ...REMEDIES, ...STAGES, ...METHODS, ...REMARKS, ...DOCUMENTS, ...FAULTS, ...STYLE_RULES];

// The same causes as in english.js.

export const JAPANESE = {
  // Keys and the server
  key_needed: "API キーが必要です。サーバーの管理者にお問い合わせください。",
  key_unknown: "このキーは無効です。サーバーの管理者に再発行を依頼してください。",
  missing_scope: "「{scope}」の権限があるキーが必要です。サーバーの管理者にお問い合わせください。",
  key_bound_to_user: "このキーは、特定のユーザー専用です。",
  key_bound_to_alias: "このキーは、エイリアス {alias} 専用です。",
  not_local: "キーのないサーバーは、同じマシンからしか使えません。キーの発行を依頼してください。",
  foreign_origin: "このアドレスからは利用できません。サーバー本来のアドレスを開いてください。",
  quota_used: "リクエストが多すぎます。{seconds} 秒後にもう一度お試しください。",
  busy: "サーバーが混み合っているか、再起動中です。しばらくしてからお試しください。",
  queue_full: "すでに {limit} 件のジョブが待機中です。終わるのを待つか、キャンセルしてください。",
  cut_short: "処理が中断されたため、何も変更していません。もう一度お試しください。",
  storage_away: "サーバーが保存先に接続できません。しばらくしてからお試しください。",
  not_writable:
    "サーバーのディスクに書き込めません。管理者にご連絡ください。保存済みのデータは無事です。",
  disk_full: "サーバーのディスクがいっぱいです。管理者にご連絡ください。",
  stored_file_damaged: "保存されているファイルが壊れています。バックアップから復元してください。",
  reader_missing: "この種類のファイルを読み込めません。管理者に再インストールを依頼してください。",
  unexpected: "予期しないエラーが発生しました。詳細はサーバーのログに記録されています。",
  request_too_complex: "一度に送れる量を超えています。分けて送ってください。",
  idempotency_key_reused: "同じ操作が別の内容で送信済みです。ページを再読み込みしてください。",
  bad_cursor: "一覧が更新されました。ページを再読み込みしてください。",

  // What is there, and what is not
  no_version: "そのバージョンはありません。削除された可能性があります。",
  no_alias: "エイリアス {name} はありません。名前が変わったか、削除された可能性があります。",
  no_corpus: "そのコーパスはありません。削除された可能性があります。",
  no_collection: "コレクション「{name}」はありません。削除された可能性があります。",
  collection_is_empty:
    "コレクション「{name}」には学習できる文章がありません。コーパスを追加してください。",
  no_job: "そのジョブはありません。",
  no_user: "{name} さんのデータはまだありません。",
  no_report: "ベースモデルにはレポートがありません。ほかのバージョンと比較してください。",
  no_feedback: "確定された変換がまだありません。",
  already_gone: "すでに削除されています。ページを再読み込みしてください。",
  erased: "理由は、引用していた文とともに消去されました。",
  still_needed: "次のものが使用中です。先に切り替えるか削除し、ジョブは終わるまでお待ちください。",
  base_is_kept: "ベースモデルは削除できません。",

  // Forms
  invalid_fields: "次の項目を直して、もう一度お試しください。",
  field_is_empty: "読みと表記の両方を入力してください。",
  text_too_long: "{limit} 文字を超えています。短くするか、分けて送ってください。",
  unusable_character: "タブや改行など、使えない文字が含まれています。取り除いてください。",
  unknown_name: "「{name}」は指定できません。一覧から選んでください。",
  name_is_taken: "{name} はすでに使われています。別の名前にしてください。",

  // Aliases
  gate_refused: "ゲートの基準を満たしていません。",
  alias_changed:
    "ほかの人が先に {name} を変更したため、何もしていません。最新の状態をご確認ください。",
  no_earlier_version: "{name} には、戻せるバージョンがありません。",
  alias_is_fixed: "{name} はクライアントが使うため、名前の変更や削除はできません。",
  alias_is_base:
    "base は常にベースモデルを指します。default など、別のエイリアスを選んでください。",
  alias_has_keys: "専用の API キー（{keys}）があります。先に無効にしてもらってください。",
  bad_alias_name:
    "名前には文字、数字、「_」「.」「-」を 64 文字まで使えます。ver_ で始めることはできません。",
  too_many_pins: "固定できる変換は {limit} 件までです。先にいくつか解除してください。",
  no_pins: "{alias} には、固定した変換がもうありません。",

  // Training and fixing
  corpus_needed: "コーパスを選んでください。",
  corpus_not_ready: "コーパスを読み込み中です。終わるまでお待ちください。",
  corpus_failed: "このコーパスは読み込めませんでした。理由はコーパスのページにあります。",
  corpus_lacks_text: "漢字かな交じりの文章が必要ですが、このコーパスはかなだけです。",
  corpus_lacks_readings: "日本語の文章が必要ですが、このコーパスには含まれていません。",
  corpus_too_large: "サーバーが処理できる量を超えました。使う文数を減らしてください。",
  too_few_sentences: "漢字かな交じりの文が少なすぎるため、測定できません。",
  kana_not_learned:
    "{method} はかなだけの文章を学習できません。auto を選ぶか、その文章を外してください。",
  job_ended: "このジョブはすでに終了しています。",
  trained_elsewhere:
    "ほかのサーバーで学習したバージョンです。文章をアップロードして学習してください。",
  text_is_not_the_reading: "「{correction}」の表記が読みと対応していません。両方をご確認ください。",
  correction_is_ambiguous:
    "「{text}」に当たる箇所が {places} か所あります。前後の語も含めて入力してください。",
  nothing_to_remake: "修正はすでに作り直されています。",
  already_revised: "ほかの人が先に読みを直しました。再読み込みして、その改訂版を編集してください。",
  term_not_found: "「{word}」を含む文がないため、何も変更していません。",
  reading_is_not_kana: "「{word}」の読みは、かなで入力してください。",

  // Dictionaries, styles and the roster
  reading_has_kanji: "読みに漢字「{kanji}」が含まれています。かなで入力してください。",
  unknown_part_of_speech: "「{name}」という品詞はありません。一覧から選んでください。",
  entry_exists: "「{word}」は同じ読みで登録済みです。",
  format_cannot_hold: "「{word}」など {count} 語を書き出せません。",
  no_entries: "登録できる単語がありません。各行に読みと単語が必要です。",
  no_column_of_readings: "読みの列がありません。見出しを「よみ」にした列を追加してください。",
  table_of_spellings: "これは表記の対応表です。「表記」のページで読み込んでください。",
  table_of_meanings: "用語の説明だけで、読みがありません。「よみ」の列を追加してください。",
  no_rules: "使えるルールがありません。「誤」「正」の表か、prh の YAML を選んでください。",
  bad_yaml: "YAML を読み込めません。字下げをご確認ください。",
  no_names: "氏名がありません。1 行に 1 人ずつ書くか、「氏名」の列に入れてください。",

  // Files
  bad_upload: "ファイルを正しく受け取れませんでした。もう一度選んでください。",
  file_is_empty: "ファイルが空です。文章のあるファイルを選んでください。",
  file_damaged: "ファイルが壊れているか、途中で切れています。開いて保存し直してください。",
  file_has_password: "パスワードで保護されています。パスワードなしで保存し直してください。",
  file_must_be_saved_as:
    "この種類のファイルは読み込めません。.{format} 形式で保存し直してください。",
  file_is_image: "画像は読み込めません。元の文書を選ぶか、文字認識（OCR）をかけてください。",
  file_is_binary:
    "テキストとして読めません。テキストか CSV で保存するか、文字コードを指定してください。",
  file_is_xml: "XML ファイルです。タグの間の文章を読み込むには、形式に html を指定してください。",
  file_is_code:
    "プログラムか設定のファイルです。そのまま読み込むには、形式に text を指定してください。",
  file_too_complex:
    "ファイルが大きすぎるか、複雑すぎます。分割するか、テキストで保存してください。",
  archive_not_read: "この圧縮ファイルは開けません。展開して、フォルダーごとドロップしてください。",
  pdf_is_scan: "画像だけの PDF です。元の文書を選ぶか、文字認識（OCR）をかけてください。",
  pdf_lacks_japanese:
    "PDF から日本語を取り出せません。元の文書を選ぶか、文字認識（OCR）をかけてください。",
  no_japanese: "日本語が含まれていません。",
  no_sentences: "使える文がありませんでした。",
  no_column_of_text: "文章のある列が見つかりません。読み込む列を指定してください。",
  no_such_column: "「{name}」という列はありません。次の列から選んでください：{columns}",
  wrong_format: "{format} 形式のファイルではありません。形式を「自動」にしてください。",
  wrong_encoding:
    "文字コードが {encoding} ではありません。「自動」にするか、UTF-8 で保存し直してください。",
  ambiguous_encoding:
    "文字コードを判別できません。文字コードを指定するか、UTF-8 で保存し直してください。",
  too_many_bytes: "上限の {limit} バイトを超えています。分割してください。",
  too_many_characters: "上限の {limit} 文字を超えています。分割してください。",
  too_many_pages: "上限の {limit} ページを超えています。分割してください。",
  too_many_files: "ファイルが上限の {limit} 個を超えています。分けて送ってください。",
  too_many_items: "上限の {limit} 件を超えます。数を減らしてください。",
  not_an_export:
    "エクスポートしたバージョンではないか、壊れています。.najimi ファイルを選んでください。",
  later_format: "新しいリリースの Najimi で作られています。サーバーの更新を依頼してください。",
  other_dictionary: "別の辞書で作られたバージョンです。このサーバーで学習し直してください。",
};

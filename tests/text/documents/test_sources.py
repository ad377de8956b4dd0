import pytest

from najimi.errors import InputError
from najimi.text.sentence import Ruby

TEXTS = [
    "設定の手引き",
    "設定は管理画面のsave_allで変えられ、次の起動から有効になります。",
    "先に控えを取ってください。",
    "保存する",
    "閉じる",
    "詳しくは設定の手引きを見てください。",
]
SOURCES = {
    "rst": """.. _guide:

設定の手引き
============

.. contents:: 目次
   :depth: 2

設定は **管理画面** の :py:func:`~save_all` で変えられ、
次の起動から有効になります。 [#]_

.. code-block:: sh

   echo 実行しない

.. 下書きです。

.. include:: other.rst

.. caution:: 先に控えを取ってください。
   :class: red

* 保存する
* `閉じる <https://example.com>`_

詳しくは :ref:`guide` を見てください。
""",
    "asciidoc": """= 設定の手引き
:toc: left

[[guide]]
設定は**管理画面**の `save_all` で[.line-through]#一度だけ#変えられ、
次の起動から有効になります。

[source,sh]
----
echo 実行しない
----
// 下書きです。

NOTE: 先に控えを取ってください。

|===
|保存する |https://example.com[閉じる]
|===

image::screen.png[画面]

詳しくは<<guide,設定の手引き>>を見てください。
""",
    "latex": r"""\documentclass[a4paper,11pt]{jsarticle}
\newcommand{\draft}{下書き}
\begin{document}
\section{設定の手引き}\label{guide}
設定は\textbf{管理画面}の\texttt{save\_all}で変えられ\cite{a}、% 下書きです。
次の起動から\footnote{先に控えを取ってください。}有効になります。
\begin{verbatim}
echo 実行しない {
\end{verbatim}
\begin{equation} x = \text{式} \end{equation}
\begin{itemize}
  \item 保存する
  \item 閉じる
\end{itemize}
詳しくは\href{https://example.com}{設定の手引き}を見てください。
\end{document}
""",
    "po": r"""# 訳者の注です。
msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\n"

msgid "Guide"
msgstr "設定の手引き"

#: guide.rst:3
msgid "Change, and restart."
msgstr ""
"設定は **管理画面** の :func:`save_all` で変えら"
"れ、次の起動から有効になります。"

#, fuzzy
msgid "Old"
msgstr "古い訳です。"

msgid "Back up %s."
msgid_plural "Back up all."
msgstr[0] "先に %s 控えを<b>取って</b>ください。"

msgid "_Save"
msgstr "保存する(_S)"

msgid "閉じる"
msgstr "Close"

msgid "Untranslated"
msgstr ""

msgid "See"
msgstr "詳しくは設定の手引きを見てください。"

#~ msgid "Gone"
#~ msgstr "消した訳です。"
""",
}


@pytest.mark.parametrize("format", SOURCES)
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("cp932", "\r\n")])
def test_a_source_gives_its_prose_alone(read, format, encoding, newline):
    corpus = read(SOURCES[format].replace("\n", newline).encode(encoding))
    assert (corpus.format, corpus.texts) == (format, TEXTS)


@pytest.mark.parametrize("format", SOURCES)
def test_markdown_that_quotes_a_source_is_markdown(read, format):
    corpus = read(f"## 書き方\n\n次のように書きます。\n\n```\n{SOURCES[format]}```\n")
    assert (corpus.format, corpus.texts) == ("markdown", ["書き方", "次のように書きます。"])


def test_latex_s_ruby_is_a_reading(read):
    (sentence,) = read(r"\ruby[j]{凡例}{はん|れい}を見る。", format="tex").sentences
    assert (sentence.text, sentence.ruby) == ("凡例を見る。", (Ruby(0, 2, "はんれい"),))


def test_no_source_reads_another_file(read, tmp_path):
    (other := tmp_path / "other.po").write_text(SOURCES["po"], "utf-8")
    for format, source in {
        "rst": f".. include:: {other}\n\n.. csv-table::\n   :file: {other}\n",
        "latex": f"\\input{{{other}}}",
        "asciidoc": f"include::{other}[]",
    }.items():
        assert read(f"本文です。\n\n{source}", format=format).texts == ["本文です。"]
    with pytest.raises(InputError, match="damaged at line 1"):
        read(str(other), format="po")

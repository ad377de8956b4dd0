"""Kana-Kanji conversion that adapts to your text."""

"""Japanese text as people type and save it: kana, romaji, encodings and file formats."""

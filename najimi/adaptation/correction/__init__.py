"""The method `correct`: given conversions come first, and so do the same words in other input."""

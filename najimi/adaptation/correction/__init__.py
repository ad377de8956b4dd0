"""The method `correct`: given conversions come first, by the smallest change."""

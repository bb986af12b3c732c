"""How much room text takes, without a font to measure it."""

from unicodedata import east_asian_width


def text_width(text: str) -> int:
    """In Latin letters, of which a Chinese character takes two."""
    if text.isascii():
        return len(text)
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)

"""Joining names and clauses into sentences that stay short in either language."""

from collections.abc import Iterable, Sequence
from functools import reduce

from tfls_desktop.i18n import Text


def some(names: Sequence[str | Text], most: int = 3) -> Text:
    """`A, B, C and 4 more`."""
    if len(names) <= most + 1:
        return Text("{names}", names=tuple(names))
    return Text("{names} and {count} more", names=tuple(names[:most]), count=len(names) - most)


def clauses(parts: Iterable[Text]) -> Text:
    """One or more clauses with semicolons between."""
    return reduce(lambda a, b: Text("{first}; {second}", first=a, second=b), parts)


def sentences(parts: Iterable[Text]) -> Text:
    """One or more sentences in a row."""
    return reduce(lambda a, b: Text("{first} {second}", first=a, second=b), parts)

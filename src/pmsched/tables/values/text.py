"""Looking a text up in lists of words, whatever its case, accents and spacing."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

_UMLAUT = re.compile(r"(?<=[aou])e+(?=[a-z])")


def tokens(text: str) -> list[str]:
    """The words of `text`, in lower case and without accents; "Rüstzeit" and "Ruestzeit" come out alike."""
    spaced = re.sub(r"(?:(?<=[a-z]{2})|(?<=\bTo|\bDe))(?=[A-Z])", " ", text[:300])
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced))
    return re.findall(r"[^\W_]+|/", _UMLAUT.sub("", bare.casefold()))


def joined(parts: Iterable[str]) -> str:
    """A phrase as one word, which is how the lists spell it."""
    return _UMLAUT.sub("", "".join(parts))


@cache
def word_set(*lists: str) -> frozenset[str]:
    return frozenset(word if word[0] == "<" else tokens(word)[0] for words in lists for word in words.split())


def is_word(text: str, *lists: str) -> bool:
    """Whether the whole text is in one of the lists."""
    return _key(text) in word_set(*lists)


def has_word(text: str, *lists: str) -> bool:
    """Whether some word of the text is in one of the lists."""
    return not word_set(*lists).isdisjoint(tokens(text))


@lru_cache(maxsize=2**15)
def _key(text: str) -> str:
    return joined(tokens(text))

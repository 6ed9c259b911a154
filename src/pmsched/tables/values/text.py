"""Looking a text up in lists of words, whatever its case, accents and spacing."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

_UMLAUT = re.compile(r"(?<=[aou])e+(?=[a-z])")
_CAMEL_CASE = re.compile(r"(?=[A-Z])(?:(?<=[a-z]{2})|(?<=\bTo|\bDe))")
_ACCENT = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+|/")


def tokens(text: str) -> list[str]:
    """The words of `text`, in lower case and without accents; "Rüstzeit" and "Ruestzeit" come out alike."""
    return list(_words(text))


def joined(parts: Iterable[str]) -> str:
    """A phrase as one word, which is how the lists spell it."""
    return _UMLAUT.sub("", "".join(parts))


@cache
def word_set(*lists: str) -> frozenset[str]:
    """The words of these lists, which have spaces between them, spelled as `tokens` are."""
    return frozenset(_folded(lists[0]).split()) if len(lists) == 1 else frozenset().union(*map(word_set, lists))


def is_word(text: str, *lists: str) -> bool:
    """Whether the whole text is in one of the lists."""
    return _phrase(text) in word_set(*lists)


def has_word(text: str, *lists: str) -> bool:
    """Whether some word of the text is in one of the lists."""
    return not word_set(*lists).isdisjoint(_words(text))


@lru_cache(maxsize=2**15)
def _words(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(_folded(_CAMEL_CASE.sub(" ", text[:300]))))


@lru_cache(maxsize=2**15)
def _phrase(text: str) -> str:
    return joined(_words(text))


def _folded(text: str) -> str:
    bare = text if text.isascii() else _ACCENT.sub("", unicodedata.normalize("NFKD", text))
    return _UMLAUT.sub("", bare.casefold())

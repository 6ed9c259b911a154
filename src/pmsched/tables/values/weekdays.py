"""Days of the week as people list them: "Mon-Fri", "Seg a Sex, Dom", "weekdays". Monday is 0."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from pmsched.tables.values import date_words as words
from pmsched.tables.values.numbers import CellError
from pmsched.tables.values.text import is_word

EVERY_DAY = frozenset(range(7))
_LANGUAGES = [
    {name: day for day, names in enumerate(week.split(",")) for name in names.split()}
    for week in words.WEEKDAYS.values()
]
_GROUPS = {words.EVERY_DAY: EVERY_DAY, words.MONDAY_TO_FRIDAY: frozenset(range(5)), words.WEEKEND: frozenset((5, 6))}

Language = Mapping[str, int]
_THROUGH = ("-", "..", *words.THROUGH.split())


def plain(text: str) -> str:
    """In lower case, without accents, and with one kind of dash."""
    if text.isascii():
        return text.lower().strip()
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).casefold()
    return re.sub("[\u2010-\u2015\u2212]", "-", bare).strip()


def days_named(word: str) -> set[int]:
    """What one word of two letters or more can mean, in any language."""
    return {language[word] for language in _LANGUAGES if word in language and len(word) > 1}


def languages_of(texts: Iterable[str]) -> list[Language]:
    """The languages that can read the whole column, or all of them if it mixes several."""
    listed = [text for text in set(texts) if text and not _group(text)]
    fitting = [language for language in _LANGUAGES if all(_days(text, language) for text in listed)]
    return list(fitting or _LANGUAGES)


def read_days(text: str, languages: Iterable[Language]) -> frozenset[int]:
    if group := _group(text):
        return group
    readings = {days for language in languages if (days := _days(text, language))}
    if len(readings) > 1:
        raise CellError("means other days in other languages. Write the days' names in full.")
    if not readings:
        raise CellError("is not a list of weekdays, such as Mon-Fri or Mon, Wed, Sat.")
    return readings.pop()


def days_in(texts: Sequence[str]) -> list[frozenset[int]] | None:
    """None unless every text lists weekdays."""
    languages = languages_of(texts)
    try:
        return [read_days(text, languages) for text in texts]
    except CellError:
        return None


def names_weekdays(text: str) -> bool:
    """Whether it does in some language. "All" may as well mean machines."""
    if len(text) > 80:
        return False
    return (_group(text) or EVERY_DAY) != EVERY_DAY or any(_days(text, language) for language in _LANGUAGES)


def _group(text: str) -> frozenset[int] | None:
    if text in ("*", "24/7"):
        return EVERY_DAY
    return next((days for names, days in _GROUPS.items() if is_word(text, names)), None)


@lru_cache(maxsize=4096)
def _parts(text: str) -> tuple[str, ...]:
    """Its words and dashes, without "and"."""
    text = plain(text).replace("-feira", "")
    text = re.sub(r"\w+\.?(-\w+\.?){2,}", lambda chain: chain[0].replace("-", ","), text)  # Mon-Wed-Fri is three days
    return tuple(part for part in re.findall(r"\w+|-|\.\.", text) if part not in words.AND.split())


def _days(text: str, language: Language) -> frozenset[int] | None:
    parts = _parts(text)
    if len("".join(parts)) < 2:
        return None
    days: list[int] = []
    in_range = False
    for part in parts:
        if part in _THROUGH:
            if in_range or not days:
                return None
            in_range = True
        elif (day := language.get(part, language.get(part.removesuffix("s")) if len(part) > 5 else None)) is None:
            return None
        elif in_range:
            days += [(days[-1] + step) % 7 for step in range(1, (day - days[-1]) % 7 + 1)]
            in_range = False
        else:
            days.append(day)
    return None if in_range else frozenset(days)

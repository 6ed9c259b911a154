"""Matching the names of jobs, families and machines between tables."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache
from operator import itemgetter

from pmsched.tables.values import words
from pmsched.tables.values.text import is_word, tokens

_PREFIXED = re.compile(r"([^\W\d_]+(?:[ _#:.-]+|(?=\d)))(.+)")
_SEPARATORS = tuple(map(re.compile, (r"[|;\n]", ",", r"[/+&]| (?:and|or|e|ou|y|o|und|oder) ")))  # the strongest first


@lru_cache(maxsize=2**15)
def loose(name: str) -> str:
    """The name up to case, spacing, and what a spreadsheet does to digits: 007, 7 and 7.0."""
    if name.isascii() and name[:1].isalpha():
        return "".join(name.lower().split())
    if number := re.fullmatch(r"'?(\d+)(?:\.0)?", name):
        return number[1].lstrip("0") or "0"
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


class KnownNames:
    """A list of names to look others up in: exactly, or else loosely if that leaves no doubt."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self.exact = {name: at for at, name in enumerate(names)}

    def position(self, name: str) -> int | None:
        return self.exact[name] if name in self.exact else self._similar.get(loose(name))

    def is_single(self, at: int) -> bool:
        """Whether the name at this position is there only once."""
        return len(self.exact) == len(self.names) or self.names.count(self.names[at]) == 1

    @cached_property
    def _similar(self) -> dict[str, int]:
        rivals = Counter(map(loose, self.exact))
        return {key: at for name, at in self.exact.items() if rivals[key := loose(name)] == 1}


def match_names(wanted: Sequence[str], known: Sequence[str]) -> list[int | None]:
    """Where each wanted name is among the known ones, as `KnownNames` finds it."""
    names = KnownNames(known)
    exact = names.exact
    if all(name in exact for name in wanted):
        return [exact[name] for name in wanted]
    found = {name: names.position(name) for name in set(wanted)}
    # With both 007 and 7 wanted, they are two things, and one label cannot be both.
    numbers = Counter(at for name, at in found.items() if name.isdigit())
    return [
        None if name not in exact and name.isdigit() and numbers[found[name]] > 1 else found[name] for name in wanted
    ]


def without_prefix(names: Sequence[str]) -> tuple[str, list[str]]:
    """The prefix that most names have, such as the "Job_" of "Job_1" or the "J" of "J1", and the names without it."""
    parts = [_PREFIXED.fullmatch(name) for name in names]
    prefix, count = max(Counter(part[1] for part in parts if part).items(), key=itemgetter(1), default=("", 0))
    if 2 * count <= len(names):
        return "", list(names)
    return prefix, [part[2] if part and part[1] == prefix else name for name, part in zip(names, parts, strict=True)]


def split_names(text: str, known: frozenset[str] = frozenset()) -> list[str]:
    """The names in a cell such as "PR1|PR2". `known` holds loose names, which are never cut apart."""
    if loose(text) in known:
        return [text]
    for separators in _SEPARATORS:
        if len(parts := separators.split(text)) > 1:
            return [name for part in parts if part.strip() for name in split_names(part.strip(), known)]
    parts = [part.strip("'\"[]") for part in re.split(r"[ .]+", text)]  # a spreadsheet turns "1,2" into 1.2
    return parts if known.issuperset(map(loose, parts)) else [text.strip("'\"[]")]


def mentioned(text: str, names: Sequence[str]) -> list[int]:
    """Which names occur in a title, as whole words and not merely as part of a longer one of them."""
    spaced = list(map(_spaced, names))
    title, found = _spaced(text), set()
    for name in sorted({name for name in spaced if name in title}, key=len, reverse=True):
        if name.strip() and name in title:
            found.add(name)
            title = title.replace(name, " | ")
    return [at for at, name in enumerate(spaced) if name in found]


@lru_cache(maxsize=2**12)
def _spaced(text: str) -> str:
    return " " + " ".join(part for word in tokens(text) for part in re.findall(r"\d+|\D+", word)) + " "


def means_all(text: str) -> bool:
    """Whether a cell that could list machines or products allows them all."""
    first, *rest = text.split() or ["*"]
    return first == "*" or (
        is_word(first, words.EVERY)
        and all(is_word(w, words.MACHINES, words.OTHER_MACHINES, words.KINDS, words.GROUPS) for w in rest)
    )


def is_wildcard(label: str) -> bool:
    """Whether a label of a setup table stands for any family."""
    return label in ("", "*", ".*", ".+", "%", "?") or (
        is_word(label.split()[0], words.EVERY, words.OTHER)
        and (all(is_word(word, words.OTHER, words.KINDS, words.GROUPS) for word in label.split()[1:]))
    )


def is_machine_name(name: str) -> bool:
    """Such as "M2", "Line 3" or "Press A"."""
    match = re.fullmatch(r"([^\W\d_]+)(?:[ .-]*\d+|[ -][A-Z])", name)
    return bool(match and is_word(match[1], words.MACHINES, words.OTHER_MACHINES, "m l mc maq"))


def is_named(header: str, name: str) -> bool:
    """Whether a user's `name` is this header, with or without its unit."""
    return bool(name) and loose(name) in (loose(header), loose(re.split(r"[(\[]", header)[0]))


def match_labels(values: Sequence[str], labels: Sequence[str], prefix: bool = False) -> dict[str, int | None]:
    """Where each value is among another table's labels. An empty one is nowhere.

    With `prefix` they differ by one, as "Job_1" does from "1" or "J1", though not "P1" from "J1".
    """
    found = match_names(values, labels)
    if prefix:
        (own, bare_values), (other, bare_labels) = without_prefix(values), without_prefix(labels)
        stems = sorted("".join(tokens(text)) for text in (own, other))
        readings = [(values, bare_labels, other), (bare_values, labels, own)]
        for wanted, known, stem in readings + [(bare_values, bare_labels, other)] * stems[1].startswith(stems[0]):
            if not stem or len(set(known)) != len(set(labels)):
                continue
            matched = match_names(wanted, known)
            # Every value has a label, or every label is a value.
            if None not in matched or len(set(matched) - {None}) == len(set(labels)) > 1:
                found = matched
                break
    return {value: at if value else None for value, at in zip(values, found, strict=True)}


def without_noun(name: str) -> str:
    """The "A" of "Machine A", and the "2" of "M2"."""
    noun, _, rest = name.partition(" ")
    return rest if rest and is_word(noun, words.MACHINES) else re.sub(r"^[Mm](?=\d+$)", "", name)

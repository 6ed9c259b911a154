"""Taking a header or a title apart into what it names and the unit that it states."""

import itertools
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from pmsched.tables.inspection import words
from pmsched.tables.units import ANY_MEASURE, CLOCKS, MEASURES, ODD_UNITS, SEVERAL_UNITS, THOUSANDS, TIME_UNITS
from pmsched.tables.values.column import Header
from pmsched.tables.values.text import has_word, is_word, joined, tokens, word_set
from pmsched.tables.values.unit_cells import counted_measure, short_rate

_PER = frozenset(("/", "per", "por", "pro", "je", "par"))
_NARROW = str.maketrans("（）［］", "()[]")
_BRACKETS = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]")
_CLOCK_FORMS = {
    "h:mm": r"\bh+\]?[:_]mm?|_h+[:_]mm?|\b(?:std|h):min",
    "m:ss": r"(?:\b|_)(?:mm?|min):s",
    "h.mm": r"\b(?:h+[.,]mm|(?:std|h)\.min)\b",
    "hhmm": r"(?:\b|_)hhmm\b",
    "m.ss": r"\b(?:mm?|min)[.,]ss\b",
}
_PERIOD = re.compile(r"(?:(?<!\d)/|(?<![a-z])(?:per|por|pro|je|par))[ _]*([1-9]\d{0,2})[ _-]?([a-z]+)", re.IGNORECASE)
_HOURS = re.compile(r"(?<![^\W_])(?<![.,])([1-9]\d{0,2}(?:[.,]\d\d?)?)[ _-]?([a-z]+)", re.IGNORECASE)
_SLOT = re.compile(r"[(\[](?:[x×] ?)?((?!24 ?h|12 ?h|1 ?[a-z])[\d./]+ ?([a-z]+))")  # "(24 h)" is a form of the clock
_SIDE_COMPOUND = re.compile(r"(?:(vorganger|vor|von)|nachfolger?|folge|nach|ziel)(\w+)")
_COMPOUND_NUMBER = re.compile(r"(?<=\w{3})s?(?:nr|nummer|name|number)$|(?<=\w{3})id$")


def is_code(header: str) -> bool:
    """Whether it heads identifiers, as "changeover_id" does."""
    every = tokens(header)
    return len(every) > 1 and every[-1] in word_set(words.IDENTIFIERS)


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    every = tokens(text)
    if short := short_rate(text):
        return Header(text, frozenset(("<rate>",)), short)
    if (period := _PERIOD.search(text[:300])) and period[2].lower() in TIME_UNITS:
        plain = parse_header(f"{text[: period.start(1)]} {text[period.start(2) :]}")
        if "<rate>" in plain.keys:
            return replace(plain, text=text, period=int(period[1]))
    if period_rate := _rate_for_hours(text, every):
        return period_rate
    outside = tokens(_BRACKETS.sub(" ", unicodedata.normalize("NFKC", text[:300])))
    unit, at = _time_unit(text, every)
    measure, multiple = counted_measure(text, [word for word in every if word in MEASURES and every[at:][:1] != [word]])
    if unit and at and (every[at - 1] in _PER or _is_rate(every[:at], outside)) and not _names_a_time(every[: at - 1]):
        return Header(text, frozenset(() if is_money(text) else ("<rate>",)), unit, measure, multiple)
    if piece := _piece(every, at if unit else None):
        counted = [own for word in piece for own in (word, f"{word}s", f"{word}es") if own in MEASURES]
        measure, multiple = counted_measure(
            text, [own for own in counted if own not in (*ANY_MEASURE, *THOUSANDS.split())]
        )
        return Header(text, frozenset(("<cycle>",)), unit, measure, multiple, per_piece=True)
    if _is_per_batch(every):
        return Header(text, frozenset(("<unit>",)), unit, measure)
    named = [word for word in outside if word != "/" and not (unit and _is_unit_word(word))]
    unmeasured = (
        named if re.search("M[23]", text) else [word for word in named if word not in MEASURES]
    )  # M2: a machine
    keys = _phrases(named) | _phrases(unmeasured) | _kinds(named)
    if re.match(r"\w+ [A-MP-Z](?![\w.°º])", text) and len(named) == 2:  # "Line A" is one machine, and no "línea"
        keys -= word_set(*words.MACHINE)
    is_length = unit in ("s", "min", "h", *CLOCKS) or has_word(text, "days dias tage jours giorni")
    if is_length and not _without(named, words.FILLERS, "run work machine processing production"):
        keys.add("<unit>")
    keys |= _loose_kinds(named, is_length)
    if _is_for_each(every):
        keys.add("<cycle>")
    if _is_setup_time(named, is_length):
        keys = {"<setup>"}
    if _bars(named):
        keys = {"<barred>"}
    if (slot := _SLOT.search(text[:300].lower())) and TIME_UNITS.get(slot[2], "") == unit:
        unit = slot[1]  # "15 min slots" are no minutes, and are refused where they are read
    return Header(text, frozenset(keys), unit, measure, multiple)


def heads(header: str, *tiers: str) -> bool:
    """Whether a header of dates is one of these phrases, with or without its unit and words such as "date"."""
    return any(is_word(phrase, *tiers) for phrase in _date_phrases(header))


@lru_cache(maxsize=4096)
def _date_phrases(header: str) -> tuple[str, ...]:
    """The header with ever fewer of its words: "Due date (min)" gives "duedate" and "due"."""
    named = tokens(re.split(r"[(\[]", header)[0])
    per = next((at for at, word in enumerate(named) if word in word_set(words.PER)), None)
    dropped = word_set(words.DATE_OR_TIME, "/ hh mm") | TIME_UNITS.keys()
    bare = [word for word in named[:per] if word not in dropped]
    return "".join(named), "".join(bare), "".join(_without(bare, words.FILLERS))


def bracketed(text: str) -> str | None:
    """What stands in the first brackets of a header such as "Zlecenie (Order)", with any that follow."""
    match = re.fullmatch(r"[^()\[\]]+[(\[]([^()\[\]]+)[)\]](.*)", text[:300].translate(_NARROW))
    return match[1] + match[2] if match else None


def _rate_for_hours(text: str, every: list[str]) -> Header | None:
    """An output over so many hours, as in "12h output" or "Pieces per shift (7.5 h)"."""
    if (hours := _HOURS.search(text[:300])) is None or TIME_UNITS.get(hours[2].lower()) != "h":
        return None
    pers = [after for word, after in itertools.pairwise(every) if word in _PER]
    is_output = has_word(text, *words.RATE, "capacity production producao produccion produktion")
    if any(TIME_UNITS.get(after, "d") != "d" for after in pers) or _names_a_time(every) or is_money(text):
        return None
    if not (is_output or any(after in ODD_UNITS or after in TIME_UNITS for after in pers)):
        return None
    measure, multiple = counted_measure(text, [word for word in every if word in MEASURES])
    return Header(text, frozenset(("<rate>",)), "h", measure, multiple, period=float(hours[1].replace(",", ".")))


def is_money(text: str) -> bool:
    return bool(re.search(r"[$€£]", text)) or has_word(text, words.MONEY)


def _bars(named: list[str]) -> bool:
    """Such as "Excluded lines" or "Not allowed on". The "no" of "Machine no. allowed" is a number."""
    denied = word_set(words.ALLOWED, "on run runs auf permitida permitido zulassig erlaubt moglich")
    return not word_set(words.BARRED).isdisjoint(named) or any(
        after in word_set(words.ALLOWED_IN_SPANISH) if word == "no" else word in word_set(words.NOT) and after in denied
        for word, after in itertools.pairwise(named)
    )


def title_unit(titles: Iterable[str]) -> str | None:
    """The unit of titles such as "Changeovers (min)" or "All times in hours", but not of "Day 3" or "Second line"."""
    for title in titles:
        every = tokens(title)
        unit, at = _time_unit(title, every)
        brackets = [part for part in _BRACKETS.findall(title) if not re.search(r"\d", part)]
        if unit is None or (not brackets and at and every[at - 1].isdigit() and not _names_a_time(every)):
            continue
        announced = (
            every[at - 1] in word_set("in em en unit units unidade unidad einheit")
            and not "".join(every[at + 1 : at + 2]).isdigit()
        )
        about_times = unit in ("s", "min", "h", *CLOCKS) and (len(every) == 1 or _names_a_time(every))
        if any(_time_unit(part, tokens(part))[0] for part in brackets) or announced or about_times:
            named = {TIME_UNITS[word] for word in every if word in TIME_UNITS and word not in ("s", "d", "std")}
            return SEVERAL_UNITS if {"min", "h"} <= named and unit not in CLOCKS else unit
    return None


def _time_unit(text: str, every: list[str]) -> tuple[str | None, int]:
    """The last unit of time among the words, and its position."""
    for clock, form in _CLOCK_FORMS.items() if "m" in text.lower() else ():  # each has an m
        if re.search(form, text, re.IGNORECASE):
            return clock, 0
    for at in reversed(range(len(every))):
        word = every[at]
        if word in ODD_UNITS:
            return word, at
        if word in TIME_UNITS and (
            (len(word) > 1 and word != "std") or (at == len(every) - 1 and at > 0) or "/" in every
        ):
            return TIME_UNITS[word], at
        if word in TIME_UNITS and re.search(rf"[(\[]\s*{word}\.?\s*[)\]]", text, re.IGNORECASE):
            return TIME_UNITS[word], at
    if every[-1:] == ["m"] and _names_a_time(every[:-1]):
        return "min", len(every) - 1
    return None, len(every)


def _names_a_time(every: list[str]) -> bool:
    return not word_set(*words.DURATION, *words.SETUP).isdisjoint(every)


def _is_rate(before_unit: list[str], outside: list[str]) -> bool:
    """A rate whose "per" was lost in making a field name of it: "rate_kg_hr", "pcs_min"."""
    measure = before_unit[-1]
    if measure not in MEASURES or not word_set(*words.CYCLE).isdisjoint(before_unit):
        return False
    is_named = not word_set(*words.RATE, *words.SPEED, "capacity").isdisjoint(before_unit)
    return is_named or (measure.isalpha() and len(measure) > 1 and measure in outside[:-1] and measure != "unit")


def _is_per_batch(every: list[str]) -> bool:
    """Such as "Time per batch" or "min/lot"."""
    rest = _without(every, words.JOB[0], *words.DURATION)
    per_job = any(word in _PER and after in word_set(words.JOB[0]) for word, after in itertools.pairwise(every))
    return per_job and every[0] not in _PER and all(word in _PER or word in TIME_UNITS for word in rest)


def _is_for_each(every: list[str]) -> bool:
    """A time per piece that has no "per": "Unit run time", "Minutes each", "time_min_unit"."""
    rest = _without(every, words.EACH, "unit piece pc", words.FILLERS)
    if not rest or not all(word in TIME_UNITS or word in word_set(*words.DURATION, "run proc") for word in rest):
        return False
    # A "Time unit" or a "Unit of time" is something else.
    is_last = every[-1] in ("unit", "piece", "pc") and every[-2] in TIME_UNITS
    return is_last or (every[0] in ("unit", "piece") and every[1] != "of") or bool(word_set(words.EACH) & set(every))


def _is_setup_time(named: list[str], has_unit: bool) -> bool:
    """Such as "Cleaning duration" or "Family setup". With no unit, a "Setup family" is the family itself."""
    rest = _without(named, *words.SETUP, words.FILLERS, "per por pro je")
    timed = not word_set(*words.DURATION[:2]).isdisjoint(rest)
    if not rest or word_set(*words.SETUP).isdisjoint(named) or _without(rest, *words.DURATION[:2], words.FAMILY[0]):
        return False
    return has_unit or timed or joined(_without(named, words.FILLERS)) not in word_set(words.FAMILY[0])


def _piece(every: list[str], unit_at: int | None) -> list[str]:
    """The words for what a time is per, as "100 pcs" in "Minutes per 100 pcs"; none if it is no time per piece."""
    for at, word in enumerate(every[:-1]):
        if word in _PER and (at - 1 == unit_at or not word_set(*words.DURATION).isdisjoint(every[:at])):
            piece, *rest = every[at + 1 :]
            if piece in TIME_UNITS or piece in word_set(words.JOB[0], *words.MACHINE, *words.SETUP):
                return []
            is_number = piece.isdigit() or piece in THOUSANDS.split()
            return [piece, *(rest[: 1 + (rest[:1] == ["000"])] if is_number else ())]
    return []


def _is_unit_word(word: str) -> bool:
    return word in TIME_UNITS or word in ODD_UNITS or word in ("hh", "mm", "ss", "hhmm", "m", "decimal")


def _without(named: list[str], *tiers: str) -> list[str]:
    dropped = word_set(*tiers)
    return [word for word in named if word not in dropped]


def _phrases(named: list[str]) -> set[str]:
    core = _without(named, words.FILLERS, words.NUMBERING) or _without(named, words.FILLERS)[:1]
    phrase = joined(core)
    return {joined(named), phrase, _COMPOUND_NUMBER.sub("", phrase)} - {""}


def _kinds(named: list[str]) -> set[str]:
    """Headers that one word gives away, whatever the others are: "From colour", "Família atual"."""
    kinds: set[str] = set()
    if 0 < len(named) <= 4:
        # "de" and "a" are also the glue of other phrases, so they count only at the start.
        marks = {named[0], *_without(named, "de da a auf zu")}
        ends = [kind for kind, tier in (("<from>", words.FROM), ("<to>", words.TO)) if marks & word_set(tier)]
        kinds.update(ends if len(ends) == 1 else ())
        rest = _without(named, words.NOW, words.FILLERS, words.NUMBERING)
        states = word_set(*words.FAMILY, *words.CURRENT, words.JOB[0], "set up config configuration configuracao")
        if not word_set(words.NOW).isdisjoint(named) and states.issuperset(rest):
            kinds.add("<current>")
    return kinds | _side_of_change(_without(named, words.FILLERS, words.NUMBERING))


def _side_of_change(core: list[str]) -> set[str]:
    """ "Old product" and "Folgeartikel". Without the product, "Old" and "New" could be machines."""
    families = word_set(*words.FAMILY)
    if len(core) == 1 and (match := _SIDE_COMPOUND.fullmatch(core[0])) and match[2] in families:
        return {"<old>" if match[1] else "<new>"}
    if len(core) == 2 and not families.isdisjoint(core):
        return {kind for kind, tier in (("<old>", words.OLD), ("<new>", words.NEW)) if word_set(tier) & set(core)}
    return set()


def _loose_kinds(named: list[str], has_unit: bool) -> set[str]:
    """Last resorts for headers of two or three words, such as "Mixing time (min)" or "Qty ordered"."""

    def has(*tiers: str) -> bool:
        return not word_set(*tiers).isdisjoint(named)

    if len(named) > 4 or any(char.isdigit() for word in named for char in word):
        return set()
    other = has(*words.SETUP, *words.CYCLE, words.DATES, words.NOT_WORK)
    kinds = {
        "<timed>": not other and (has(words.DURATION[0]) or (has_unit and has(words.DURATION[1]))),
        "<change>": has_unit and has("change changes") and has(*words.FAMILY),
        "<counted>": not other and has(words.QUANTITY[0]),
        "<allowed>": has(words.ALLOWED) and (has(*words.MACHINE) or has("run runs")),
        "<capable>": has(words.ALLOWED) and has(*words.PRODUCTS, *words.FAMILY, "run make produce"),
    }
    return {kind for kind, fits in kinds.items() if fits}


def bare_name(text: str) -> str:
    """The machine or product in a header or title: "Line 1" of "Setup times Line 1 (min)"."""
    common = word_set(*words.DURATION, *words.CYCLE, *words.SETUP, *words.RATE, *words.SPEED, *words.SHEETS["setups"])
    parts = re.split(r"[\s_]+", _BRACKETS.sub(" ", text.translate(_NARROW)).strip())
    kept = [
        part
        for part in parts
        if (key := "".join(tokens(part))) and key not in common and not (len(key) > 1 and _is_unit_word(key))
    ]
    if len(kept) > 1 and "/" in kept[-1] and "<rate>" in parse_header(kept[-1]).keys:  # "Line 1 kg/h"
        del kept[-1]
    while len(kept) > 1 and is_word(kept[0], "on for of de em na en auf fur"):
        del kept[0]
    return " ".join(kept).strip(":,")

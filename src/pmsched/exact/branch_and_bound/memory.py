"""Dead ends: states that cannot be completed, so that other orders of the same jobs are not tried in full."""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Ints, Ints2, inlined

_SLOT_BITS = 19
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Memory(NamedTuple):
    """A hash table that keeps whole states, so it may forget but never errs."""

    state: Ints  # the present one: a bit for each job taken, then a word for the rest
    slots: Ints2  # a state, then the least load with which it has failed


def new_memory(jobs: int) -> Memory:
    words = jobs // 64 + 2
    return Memory(np.zeros(words, dtype=np.int64), np.zeros((1 << _SLOT_BITS, words + 1), dtype=np.int64))


@inlined
def flip(memory: Memory, job: int) -> None:
    memory.state[job >> 6] ^= 1 << (job & 63)


@inlined
def has_failed(memory: Memory, rest: int, load: int) -> bool:
    """Whether the present state has been a dead end before, with no more load.

    `rest` is positive, and tells apart the states with the same jobs.
    """
    slot = memory.slots[_find_slot(memory, rest)]
    for word in range(len(memory.state)):
        if slot[word] != memory.state[word]:
            return False
    return load >= slot[-1]  # type: ignore[no-any-return]


@inlined
def note_failure(memory: Memory, rest: int, load: int) -> None:
    slot = memory.slots[_find_slot(memory, rest)]
    for word in range(len(memory.state)):
        slot[word] = memory.state[word]
    slot[-1] = load


@inlined
def _find_slot(memory: Memory, rest: int) -> np.uint64:
    memory.state[-1], mixed = rest, np.uint64(0)
    for word in memory.state:
        mixed = (mixed ^ mixed >> np.uint64(32) ^ np.uint64(word)) * _MIXER
    return mixed >> np.uint64(64 - _SLOT_BITS)

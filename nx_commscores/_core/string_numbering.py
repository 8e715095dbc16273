"""Number strings in a kernel. A dictionary would wait for memory at nearly every one."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .graph import Counts, Indices
from .runtime.jit import helper, int64, kernel, multiply_add, prefetch, uint64

END = "\0"
_Bytes = NDArray[np.uint8]
_AHEAD = 12  # Each step of a look-up is fetched this many strings before the next.


class _StringTable(NamedTuple):
    slots: Indices  # a hash table of numbers + 1; its length is a power of two
    starts: Counts  # by number: where the word begins in `letters`
    letters: _Bytes


def factorise_strings(
    texts: Iterable[str], count: int
) -> tuple[NDArray[np.int32], list[str]] | None:
    """Return each word's number, and the distinct words in order of appearance.

    The texts hold `count` words, joined by END. None if there are more, because some word holds an
    END itself.
    """
    slots = np.zeros(1 << min((count + count // 2).bit_length(), 31), np.uint32)
    table = _StringTable(slots, np.zeros(count + 1, np.int64), np.empty(0, np.uint8))
    numbers, done, known = np.empty(count, np.int32), 0, 0
    for joined in texts:
        text = np.frombuffer((joined + END).encode(errors="surrogatepass"), np.uint8)
        stop = done + len(text) - int(np.count_nonzero(text))
        if stop > count:
            return None
        if (capacity := table.starts[known] + len(text)) > len(table.letters):
            table = table._replace(letters=np.pad(table.letters, (0, capacity)))
        known, done = _number(text, table, known, numbers[done:stop]), stop
    letters = table.letters[: table.starts[known]].tobytes()
    return numbers, letters.decode(errors="surrogatepass").split(END)[:-1]


@helper
def _hash_words(text: _Bytes, mask: int, hashes: NDArray[np.int32]) -> None:
    """Hash each word by FNV-1a, with its high bits folded in."""
    at = uint64(0)
    for word in range(len(hashes)):
        bits = uint64(0xCBF29CE484222325)
        while text[at]:
            bits = multiply_add(bits ^ uint64(text[at]), uint64(0x100000001B3), uint64(0))
            at += uint64(1)
        hashes[word] = (bits ^ (bits >> uint64(29))) & uint64(mask)
        at += uint64(1)


@helper
def _is_word(table: _StringTable, number: int, text: _Bytes, at: int) -> bool:
    here, there = uint64(at), uint64(table.starts[number])
    while text[here] and text[here] == table.letters[there]:
        here, there = here + uint64(1), there + uint64(1)
    return text[here] == table.letters[there]


@kernel
def _number(text: _Bytes, table: _StringTable, known: int, numbers: NDArray[np.int32]) -> int:
    """Number the text's words, and return how many words the lexicon then knows."""
    slots, starts, letters = table
    mask, at = len(slots) - 1, 0
    _hash_words(text, mask, numbers)
    for word in range(len(numbers)):
        if word + 3 * _AHEAD < len(numbers):
            prefetch(slots, numbers[word + 3 * _AHEAD])
            prefetch(starts, slots[numbers[word + 2 * _AHEAD]])
            prefetch(letters, starts[max(int64(slots[numbers[word + _AHEAD]]) - 1, 0)])
        slot = int64(numbers[word])
        while slots[slot] and not _is_word(table, int64(slots[slot]) - 1, text, at):
            slot = (slot + 1) & mask
        if not slots[slot]:
            length = 0
            while length == 0 or text[at + length - 1]:
                letters[starts[known] + length] = text[at + length]
                length += 1
            known += 1
            slots[slot], starts[known] = known, starts[known - 1] + length
        number = numbers[word] = int64(slots[slot]) - 1
        at += starts[number + 1] - starts[number]
    return known

"""The steps of row-weighting local search, compiled.

A row is tight if it has no probe to spare. Only tight rows are followed one by one; for all the
others, a move updates bit-sliced counters, 64 rows a word.
"""

from typing import NamedTuple

import numpy as np

from probeselect.model.bits import Array, Bits
from probeselect.model.kernels import ONE, ZERO, bit, kernel, lowest_bit, scramble

EMPTY = np.int64(2**62)  # the loss of a slot without a column
STEP, VIOLATED, SIZE, LAST_ADDED, FREE_SLOTS, RANDOM, WORK = range(7)  # places in `State.tallies`


class State(NamedTuple):
    """Columns are those of a core, and `counts` are over the floor."""

    rows: Bits  # rows x columns
    columns: Bits  # columns x rows
    spare: Bits  # bit planes of (probes to spare - 1), two's complement: the last flags tight rows
    lacking: Array  # of each tight row
    weight: Array
    violated: Array  # a list of rows
    violated_at: Array  # each row's place in that list
    holders: Array  # for each tight row, the slots of the selected columns that serve it
    holder_counts: Array
    counts: Array
    room: Array  # the most that a column's count can be
    selected: Bits
    addable: Bits
    changed_at: Array  # the step at which each column was last added or dropped
    slot_of: Array  # each selected column has a slot, so that losses lie side by side
    column_in: Array
    loss: Array  # by slot: the weight of the tight rows that the column serves
    free_slots: Array
    tallies: Array


@kernel
def admit_rows(state: State, first: int, spare: Array) -> None:
    """Start following the rows from `first` on, whose bits and weights are already in place."""
    for row in range(first, first + len(spare)):
        value = spare[row - first] - 1
        for plane in range(len(state.spare)):
            if (value >> plane) & 1:
                state.spare[plane, row >> 6] |= bit(row)
        if value >= 0:
            continue
        state.lacking[row] = -spare[row - first]
        state.holder_counts[row] = 0
        for word in range(len(state.selected)):
            rest = state.rows[row, word] & state.selected[word]
            while rest:
                slot = state.slot_of[word * 64 + lowest_bit(rest)]
                rest &= rest - ONE
                state.holders[row, state.holder_counts[row]] = slot
                state.holder_counts[row] += 1
                state.loss[slot] += state.weight[row]
        if state.lacking[row]:
            state.violated[state.tallies[VIOLATED]] = row
            state.violated_at[row] = state.tallies[VIOLATED]
            state.tallies[VIOLATED] += 1


@kernel
def take_steps(state: State, row_count: int, beat: int, until_work: int) -> bool:
    """Move until fewer than `beat` columns satisfy every row (true), or the work is done (false).

    It is one function because a call would count references to every array of the state.
    """
    rows, columns, spare, lacking, weight, violated, violated_at, holders, holder_counts = state[:9]
    counts, room, selected, addable, changed_at, slot_of, column_in, loss = state[9:17]
    free_slots, tallies = state[17:]
    row_words, column_words, sign = (row_count + 63) // 64, rows.shape[1], len(spare) - 1
    carry, options = np.empty(row_words, np.uint64), np.empty(column_words, np.uint64)
    busy = np.empty(max(row_words, column_words), np.int64)  # words that are not zero
    gain = np.zeros(len(counts), np.int64)
    step, unmet, size, last_added, free, random, work = (
        tallies[STEP], tallies[VIOLATED], tallies[SIZE], tallies[LAST_ADDED],
        tallies[FREE_SLOTS], tallies[RANDOM], tallies[WORK],
    )  # fmt: skip
    last_dropped = -1
    while unmet or size >= beat:
        if size >= beat - 1:
            if work >= until_work or size == 0:
                work += 1
                break
            # Drop the column whose loss is least, but not the one just added.
            barred = slot_of[last_added] if last_added >= 0 and size > counts[last_added] else -1
            if barred >= 0:
                loss[barred] += EMPTY // 2
            least = EMPTY
            for slot in range(len(loss)):
                least = min(least, loss[slot])
            column = -1
            for slot in range(len(loss)):
                if loss[slot] == least and (
                    column < 0 or changed_at[column_in[slot]] < changed_at[column]
                ):
                    column = column_in[slot]
            if barred >= 0:
                loss[barred] -= EMPTY // 2
            slot = slot_of[column]
            counts[column] -= 1
            addable[column >> 6] |= bit(column)
            gone = counts[column] == 0
            if gone:
                selected[column >> 6] &= ~bit(column)
            for word in range(row_words):
                carry[word] = columns[column, word]
                rest = carry[word] & spare[sign, word]
                while rest:
                    row = word * 64 + lowest_bit(rest)
                    rest &= rest - ONE
                    lacking[row] += 1
                    if lacking[row] == 1:
                        violated[unmet], violated_at[row] = row, unmet
                        unmet += 1
                    if gone:
                        holder_counts[row] -= 1
                        for place in range(holder_counts[row]):
                            if holders[row, place] == slot:
                                holders[row, place] = holders[row, holder_counts[row]]
                    work += 20
            for plane in range(sign):
                for word in range(row_words):
                    spare[plane, word] ^= carry[word]
                    carry[word] &= spare[plane, word]
            for block in range(row_words):  # a borrow from the sign: the row has become tight
                tightened = carry[block]
                spare[sign, block] |= tightened
                while tightened:
                    row = block * 64 + lowest_bit(tightened)
                    tightened &= tightened - ONE
                    lacking[row] = held = found = 0
                    for word in range(column_words):
                        busy[found] = word
                        found += (rows[row, word] & selected[word]) != ZERO
                    for place in range(found):
                        word = busy[place]
                        rest = rows[row, word] & selected[word]
                        while rest:
                            holder = slot_of[word * 64 + lowest_bit(rest)]
                            rest &= rest - ONE
                            holders[row, held] = holder
                            held += 1
                            loss[holder] += weight[row]
                    holder_counts[row] = held
                    work += column_words + 30
            if gone:
                loss[slot], slot_of[column], free_slots[free] = EMPTY, -1, slot
                free += 1
            size -= 1
            step += 1
            changed_at[column], last_dropped = step, column
            work += len(loss) + 4 * row_words + 100
            continue

        # Add the column that gains most weight among those serving a random violated row.
        random += 1
        row = violated[np.int64(scramble(np.uint64(random)) >> np.uint64(33)) % unmet]
        found = 0
        for word in range(column_words):
            options[word] = rows[row, word] & addable[word]
            busy[found] = word
            found += options[word] != ZERO
        for place in range(unmet):
            other = violated[place]
            amount = weight[other]
            for index in range(found):
                word = busy[index]
                rest = rows[other, word] & options[word]
                while rest:
                    gain[word * 64 + lowest_bit(rest)] += amount
                    rest &= rest - ONE
                    work += 2
        column, most = -1, -1
        for index in range(found):
            word = busy[index]
            rest = options[word]
            while rest:
                option = word * 64 + lowest_bit(rest)
                rest &= rest - ONE
                score = 0 if option == last_dropped else gain[option]
                gain[option] = 0
                if score > most or (score == most and changed_at[option] < changed_at[column]):
                    column, most = option, score
        new = counts[column] == 0
        if new:
            free -= 1
            slot_of[column], column_in[free_slots[free]] = free_slots[free], column
            loss[slot_of[column]] = 0
            selected[column >> 6] |= bit(column)
        slot = slot_of[column]
        counts[column] += 1
        if counts[column] == room[column]:
            addable[column >> 6] &= ~bit(column)
        for word in range(row_words):
            carry[word] = columns[column, word]
            rest = carry[word] & spare[sign, word]
            while rest:
                row = word * 64 + lowest_bit(rest)
                rest &= rest - ONE
                work += 20
                if lacking[row] == 0:  # it gets a probe to spare
                    for place in range(holder_counts[row]):
                        loss[holders[row, place]] -= weight[row]
                    continue
                lacking[row] -= 1
                if lacking[row] == 0:
                    unmet -= 1
                    violated[violated_at[row]] = violated[unmet]
                    violated_at[violated[unmet]] = violated_at[row]
                if new:
                    holders[row, holder_counts[row]] = slot
                    holder_counts[row] += 1
                    loss[slot] += weight[row]
        for plane in range(sign + 1):
            for word in range(row_words):
                spare[plane, word] ^= carry[word]
                carry[word] &= ~spare[plane, word]
        for place in range(unmet):
            row = violated[place]
            weight[row] += 1
            for index in range(holder_counts[row]):
                loss[holders[row, index]] += 1
        size += 1
        step += 1
        changed_at[column], last_added = step, column
        work += unmet * (4 * found + 10) + column_words + 3 * row_words + 100
    tallies[STEP], tallies[VIOLATED], tallies[SIZE] = step, unmet, size
    tallies[LAST_ADDED], tallies[FREE_SLOTS] = last_added, free
    tallies[RANDOM], tallies[WORK] = random, work
    return unmet == 0 and size < beat

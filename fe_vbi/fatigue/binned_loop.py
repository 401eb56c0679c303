"""The loop that makes many histories and counts them, a few steps at a time.

    value[n] = Σₘ amounts[n, m]·shapes[m] + Σⱼ force[j]·table[row[j] + along[j]]

The second sum is over the loads j of step n, and is linear between two rows. Histories are the
last axis, and up to 64 of them are worked on at once. Only their turning points, found by comparing
whole vectors, reach the stacks of the four-point rule. In the functions below, `nothing` is a
vector of zeros, which also tells the compiler how many lanes a vector has.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.compiled import inline, lean
from fe_vbi.lanes import (
    aligned_empty,
    bit_count,
    bits_above,
    larger,
    largest,
    load_like,
    lowest_bit,
    prefetch,
    smaller,
    store,
    zero_lines,
)

BITS = 6  # A float's exponent and this many bits number its bin: each is under 1.6 % wide.
LOWEST, PER_ONE_CYCLE_RANGE, SLOPE = range(3)
FEWEST_LEVELS = 4  # of a curve's table. They are compared without a loop.
LATEST, LOW, HIGH = range(3)
STEPS_AT_ONCE = 64
_STEPS_IN_A_PASS = 4096  # through every vector of histories
FLOOR = 3  # entries under each stack, which hold NaN and so close no cycle
_FAINT = 30  # roundings of every history's range: a dying term that adds less is left out
_STRETCH, _END, _PASS, _VECTOR, _STEP = range(5)
_ONE = np.uint64(1)
_TINY = 1e-25  # Smaller amounts would give denormal numbers, which are very slow.

Loads = tuple[Ints, Ints, Floats, Floats]
"""Where each step's loads begin, and then the row, `along` and force of each."""


Fading = tuple[Ints, Floats, Floats, Floats, float]
"""Stretches of steps that have no loads, and are left once they are negligible in every history.

Each is a sum of terms that die away. This holds the first and the end step of each stretch, each
term's size (stretches, terms) as it begins, the fall of its logarithm in a step, a table of its
reach in each history, and the share of a history's last range that is negligible.
"""


class Open(NamedTuple):
    """What the histories have left open, and room to work in."""

    depths: Ints
    """(histories,): where each stack ends. It is 0 until the first value."""
    rising: Ints
    """A bit for each history of a vector, set while it is heading up."""
    ends: Floats
    """(3, histories): the latest value, and the lowest and the highest."""
    values: Floats
    """(STEPS_AT_ONCE + 2, lanes)"""
    lines: tuple[int, ...]
    """An item for each line of the cache that a vector fills. The kernel is compiled for it."""


class _Room(NamedTuple):
    """What the loop works in."""

    amounts: Floats
    """Those of one pass, in the histories' precision."""
    weights: Floats
    """Each load's share for its two rows."""
    new_rows: Ints
    """The table's rows as a pass first reaches them. They are listed only to be fetched ahead."""
    last_used: Ints
    """For each row of the table, the end step of the last pass that listed it."""
    new_from: Ints
    """Where each `STEPS_AT_ONCE` steps begin in `new_rows`."""
    turns: Ints
    """(2, n): a bit for each history that turns in a step, and the number of that step."""
    faint: Floats
    """The step of a fading stretch from which each term is left out."""
    faint_share: float
    """The share of a history's range under which a dying term is lost in rounding."""
    stopped: Ints
    """Where the loop stopped for want of deeper stacks. The step is −1 until it has."""


def count(
    amounts: Floats,
    shapes: Floats,
    loads: Loads,
    table: Floats,
    fading: Fading,
    state: Open,
    stacks: Floats,
    bins: tuple[Floats, Ints, int, Floats],
    times: float,
) -> Floats:
    """Add `times` each closed cycle to the bins. Returns `stacks`, or larger ones in their place.

    With no steps in `loads` and no `amounts`, the rows of `table` are the values themselves.
    """
    dtype, lanes, rows = state.values.dtype, state.values.shape[1], table.shape[1]
    terms = min(amounts.shape[1], shapes.shape[1])
    room = _Room(
        aligned_empty((min(len(amounts), _STEPS_IN_A_PASS) + 1, terms), dtype),
        np.empty(2 * len(loads[1]), dtype),
        np.empty(rows + 1, np.int64),
        np.zeros(rows + 1, np.int64),
        np.zeros(_STEPS_IN_A_PASS // STEPS_AT_ONCE + 3, np.int64),
        np.zeros((2, STEPS_AT_ONCE + 2), np.int64),
        np.empty(len(fading[2])),
        _FAINT * float(np.finfo(dtype).eps),
        np.array([0, 0, 0, 0, -1]),
    )
    while True:
        cycles = np.empty(lanes * stacks.shape[1]), np.empty(lanes * stacks.shape[1], np.int64)
        if _count(amounts, shapes, loads, table, fading, state, stacks, bins, times, room, cycles):
            return stacks
        stacks = np.hstack([stacks, stacks])


@lean
def _count(
    amounts: Floats,
    shapes: Floats,
    loads: Loads,
    table: Floats,
    fading: Fading,
    state: Open,
    stacks: Floats,
    bins: tuple[Floats, Ints, int, Floats],
    times: float,
    room: _Room,
    cycles: tuple[Floats, Ints],
) -> bool:
    """Whether it came to the end. If not, it goes on from where it stopped when called again."""
    start, row, along, force = loads
    depths, rising, ends, values, lines = state
    own, weights, new_rows, last_used, new_from, turns, faint, _, stopped = room
    closed, owners = cycles
    nothing, lanes = zero_lines(values, lines), values.shape[1]
    is_given, resumes = len(start) == 0 and len(amounts) == 0, stopped[_STEP] >= 0
    steps, terms = table.shape[1] if is_given else len(amounts), own.shape[1]
    cycle_count, sums, bounds = 0, bins[3].reshape(bins[3].size), fading[0].reshape(fading[0].size)
    # Loaded and fading stretches take turns, and the first is a loaded one.
    for stretch in range(stopped[_STRETCH], len(bounds) + 1):
        begin, end = bounds[stretch - 1] if stretch else 0, steps
        if stretch < len(bounds):
            end = bounds[stretch]
        is_fading = stretch % 2 == 1
        if resumes:
            end = stopped[_END]
        elif is_fading:
            end = begin + _steps_to_fade(fading, stretch // 2, end - begin, ends, room, nothing)
        has_loads = len(start) > 0 and not is_fading
        for low in range(stopped[_PASS] if resumes else begin, end, _STEPS_IN_A_PASS):
            high = min(low + _STEPS_IN_A_PASS, end)
            if not is_given:
                _narrow(amounts, low, high, own)
            if has_loads:
                _weigh(along, force, int(start[low]), int(start[high]), weights)
                if len(rising) > 1:
                    _list_rows(start, row, low, high, last_used, new_rows, new_from)
            for vector in range(stopped[_VECTOR] if resumes else 0, len(rising)):
                first = vector * lanes
                for step in range(stopped[_STEP] if resumes else low, high, STEPS_AT_ONCE):
                    some, used, deepest, resumes = min(STEPS_AT_ONCE, high - step), terms, 0, False
                    for h in range(lanes):
                        deepest = max(deepest, depths[np.uint64(first + h)])
                    if deepest + some + FLOOR >= stacks.shape[1]:
                        _add_to_bins(closed, owners, cycle_count, sums, times)
                        stopped[_STRETCH], stopped[_END], stopped[_PASS] = stretch, end, low
                        stopped[_VECTOR], stopped[_STEP] = vector, step
                        return False
                    if is_fading and len(faint) == terms:
                        used = _terms_that_matter(faint, step - begin)
                    if is_given:
                        for n in range(some):
                            given = load_like(table, (vector, step + n, 0), nothing)
                            store(values, (n + 1, 0), given)
                    else:
                        _superpose(own, shapes, used, step - low, some, vector, values, nothing)
                    if has_loads:
                        ahead = (step - low) // STEPS_AT_ONCE + 1
                        for i in range(new_from[ahead], new_from[ahead + 1]):
                            for lane in range(0, lanes, lanes // len(lines)):
                                prefetch(table, (vector, new_rows[i], lane))
                        _add_loads(start, row, weights, table, step, some, vector, values, nothing)
                    if deepest == 0:
                        for h in range(lanes):
                            stacks[first + h, FLOOR] = ends[LATEST, first + h] = values[1, h]
                            depths[first + h] = FLOOR + 1
                        rising[vector] = -1
                    _add_to_bins(closed, owners, cycle_count, sums, times)
                    reversals = _find_turns(values, some, first, rising, ends, turns, nothing)
                    cycle_count = _push(
                        values, turns, reversals, first, stacks, depths, closed, owners
                    )
                    _find_bins(closed, owners, cycle_count, bins, sums)
    _add_to_bins(closed, owners, cycle_count, sums, times)
    return True


@lean
def fill_table(rows: Floats, table: Floats) -> None:
    """Each vector's rows follow one another, so that the processor can fetch them ahead."""
    lanes = table.shape[2]
    for vector in range(len(table)):
        first = np.uint64(vector * lanes)
        for n in range(len(rows)):
            for h in range(np.uint64(min(lanes, rows.shape[1] - vector * lanes))):
                table[vector, n, h] = rows[n, first + h]


@inline
def _steps_to_fade(
    fading: Fading, stretch: int, most: int, ends: Floats, room: _Room, nothing: Any
) -> int:
    """How many of a stretch's steps matter. It also sets `room.faint`.

    A history's range is that since the stretch before, or the size of its largest term if more.
    """
    _, sizes, decay, reach, negligible = fading
    lanes, faint, longest = reach.shape[2], room.faint, 0.0
    for term in range(len(decay)):
        faint[term] = _TINY
    for vector in range(len(reach)):
        first = vector * lanes
        swing = load_like(ends, (HIGH, first), nothing) - load_like(ends, (LOW, first), nothing)
        store(ends, (LOW, first), nothing)
        store(ends, (HIGH, first), nothing)
        for term in range(len(decay)):
            swing = larger(
                swing, sizes[stretch, term] * load_like(reach, (vector, term, 0), nothing)
            )
        per_swing = 1.0 / larger(swing, _TINY)
        for term in range(len(decay)):
            size = sizes[stretch, term] * load_like(reach, (vector, term, 0), nothing)
            faint[term] = max(faint[term], largest(size * per_swing))
    for term in range(len(decay)):
        longest = max(longest, math.log(faint[term] / negligible) / decay[term])
        faint[term] = math.log(faint[term] / room.faint_share) / decay[term]
    return math.ceil(min(longest, most))


@inline
def _terms_that_matter(faint: Floats, step: int) -> int:
    used = 0
    for term in range(len(faint)):
        used = term + 1 if faint[term] >= step else used
    return used


@inline
def _list_rows(
    start: Ints, row: Ints, low: int, high: int, last_used: Ints, new_rows: Ints, new_from: Ints
) -> None:
    """List the rows that these steps' loads reach, and where each few steps' new ones begin."""
    cycle_count = 0
    for i in range(len(new_from) - 1):
        first, end = min(low + i * STEPS_AT_ONCE, high), min(low + (i + 1) * STEPS_AT_ONCE, high)
        for j in range(np.uint64(start[first]), np.uint64(start[end])):
            for own in (np.uint64(row[j]), np.uint64(row[j] + 1)):
                if last_used[own] != high:
                    new_rows[cycle_count], last_used[own], cycle_count = own, high, cycle_count + 1
        new_from[i + 1] = cycle_count


@inline
def _narrow(given: Floats, low: int, high: int, own: Floats) -> None:
    """Copy the rows `low` to `high` in the histories' precision, and a row of zeros after them."""
    for n in range(np.uint64(high - low)):
        for m in range(own.shape[1]):
            amount = given[np.uint64(low) + n, m]
            own[n, m] = 0.0 if abs(amount) < _TINY else amount
    for m in range(own.shape[1]):
        own[high - low, m] = 0.0


@inline
def _weigh(along: Floats, force: Floats, first: int, end: int, weights: Floats) -> None:
    """Share each load between its two rows."""
    for j in range(np.uint64(first), np.uint64(end)):
        right = force[j] * along[j]
        weights[j + j], weights[j + j + _ONE] = force[j] - right, right


@inline
def _superpose(
    amounts: Floats,
    shapes: Floats,
    terms: int,
    step: int,
    some: int,
    vector: int,
    values: Floats,
    nothing: Any,
) -> None:
    """The matrix product, two steps at a time so that each shape is loaded half as often."""
    for n in range(0, some, 2):
        one = two = nothing
        now, following = np.uint64(step + n), np.uint64(step + n + 1)
        for m in range(np.uint64(terms)):
            shape = load_like(shapes, (vector, m, 0), nothing)
            one, two = one + amounts[now, m] * shape, two + amounts[following, m] * shape
        store(values, (n + 1, 0), one)
        store(values, (n + 2, 0), two)


@inline
def _add_loads(
    start: Ints,
    row: Ints,
    weights: Floats,
    table: Floats,
    step: int,
    some: int,
    vector: int,
    values: Floats,
    nothing: Any,
) -> None:
    for n in range(some):
        left = load_like(values, (n + 1, 0), nothing)
        right = nothing
        for j in range(np.uint64(start[step + n]), np.uint64(start[step + n + 1])):
            left = left + weights[j + j] * load_like(table, (vector, row[j], 0), nothing)
            right = right + weights[j + j + _ONE] * load_like(
                table, (vector, row[j] + 1, 0), nothing
            )
        store(values, (n + 1, 0), left + right)


@inline
def _find_turns(
    values: Floats, some: int, first: int, rising: Ints, ends: Floats, turns: Ints, nothing: Any
) -> int:
    """List each row of `values` in which a history turns, with a bit for each that does."""
    latest, vector = load_like(ends, (LATEST, first), nothing), first // values.shape[1]
    low, high = load_like(ends, (LOW, first), nothing), load_like(ends, (HIGH, first), nothing)
    store(values, (0, 0), latest)
    heading_up, listed, reversals = rising[vector], 0, 0
    for n in range(some):
        value = load_like(values, (n + 1, 0), nothing)
        turned = heading_up & bits_above(latest, value) | ~heading_up & bits_above(value, latest)
        heading_up ^= turned
        turns[0, np.uint64(listed)], turns[1, np.uint64(listed)] = turned, n
        listed += turned != 0
        reversals += bit_count(turned)
        latest, low, high = value, smaller(low, value), larger(high, value)
    rising[vector] = heading_up
    store(ends, (LATEST, first), latest)
    store(ends, (LOW, first), low)
    store(ends, (HIGH, first), high)
    return reversals


@inline
def _push(
    values: Floats,
    turns: Ints,
    reversals: int,
    first: int,
    stacks: Floats,
    depths: Ints,
    closed: Floats,
    owners: Ints,
) -> int:
    """Put the reversals on their stacks, and list the cycles that they close."""
    cycle_count, listed, bits = 0, 0, turns[0, 0]
    for _ in range(reversals):
        lane = lowest_bit(bits)
        d = np.float64(values[np.uint64(turns[1, np.uint64(listed)]), np.uint64(lane)])
        # Clear this turn's bit. After a step's last turn, take up the next step's bits.
        bits &= bits - 1
        is_last = np.int64(bits == 0)
        listed += is_last  # type: ignore[assignment]
        bits |= turns[0, np.uint64(listed)] & -is_last
        h = np.uint64(first + lane)
        depth = depths[h]
        # Whether the first cycle closes cannot be foreseen, so that is done without a branch.
        size, closes = _cycle(stacks, h, depth, d)
        closed[np.uint64(cycle_count)], owners[np.uint64(cycle_count)] = size, h
        cycle_count, depth = cycle_count + closes, depth - 2 * closes
        size, closes = _cycle(stacks, h, depth, d)
        while closes:
            closed[np.uint64(cycle_count)], owners[np.uint64(cycle_count)] = size, h
            cycle_count, depth = cycle_count + 1, depth - 2
            size, closes = _cycle(stacks, h, depth, d)
        stacks[h, np.uint64(depth)], depths[h] = d, depth + 1
    return cycle_count


@inline
def _cycle(stacks: Floats, h: np.uint64, depth: int, d: float) -> tuple[float, bool]:
    """Of reversals a, b, c, d, the pair b, c is a cycle if it lies within a to d."""
    a = stacks[h, np.uint64(depth - 3)]
    b = stacks[h, np.uint64(depth - 2)]
    c = stacks[h, np.uint64(depth - 1)]
    before, size, after = abs(a - b), abs(b - c), abs(c - d)
    return size, size <= (after if after < before else before)  # Unlike min, this keeps a NaN.


@inline
def _find_bins(
    closed: Floats,
    owners: Ints,
    cycle_count: int,
    bins: tuple[Floats, Ints, int, Floats],
    sums: Floats,
) -> None:
    """Turn each cycle's range into its (S/S₁)ᵐ, and its owner into its place in the flat `sums`.

    The bins of many histories do not fit in the cache, so they are fetched ahead.
    """
    curves, first, count, by_history = bins
    for i in range(cycle_count):
        size, h = closed[i], np.uint64(owners[i])
        level = np.int64(size >= curves[h, 1, LOWEST]) + (size >= curves[h, 2, LOWEST])
        level += size >= curves[h, 3, LOWEST]
        for higher in range(FEWEST_LEVELS, curves.shape[1]):
            level += size >= curves[h, higher, LOWEST]
        bits, part = np.float64(size).view(np.int64) >> (52 - BITS), np.uint64(level)
        place = min(max(bits - first[h], 0), count - 1) + level
        place = 2 * (owners[i] * by_history.shape[1] + place)
        prefetch(sums, (place,))
        ratio, slope = size * curves[h, part, PER_ONE_CYCLE_RANGE], curves[h, part, SLOPE]
        power = ratio * ratio * ratio * (ratio * ratio if slope == 5 else 1.0)
        if abs(slope - 4) != 1:
            power = ratio**slope
        closed[i], owners[i] = power, place


@inline
def _add_to_bins(
    powers: Floats, places: Ints, cycle_count: int, sums: Floats, times: float
) -> None:
    for i in range(cycle_count):
        sums[np.uint64(places[i])] += times * (powers[i] > 0)
        sums[np.uint64(places[i] + 1)] += times * powers[i]

// The totals that subsets of some times can reach, one bit for each total.
#pragma once

#include <algorithm>

#include "model/task_set.hpp"

namespace taktline {

constexpr Duration longest_tabulated = 1 << 16; // beyond this cycle time, no table pays

// The words that hold the totals from 0 to `most`.
constexpr std::size_t sum_words_for(Duration most) { return most.value / word_bits + 1; }

// Sets `to` to the totals of `from`, with and without `time`. They may be the same array.
[[gnu::always_inline]] inline void extend_sums(const Word* from, Word* to, int words,
                                               Duration time) {
    const int skip = int(std::min<std::int64_t>(time.value / word_bits, words));
    const int shift = int(time.value % word_bits);
    for (int w = words - 1; w > skip; --w)
        to[w] = from[w] | from[w - skip] << shift | from[w - skip - 1] >> 1 >> (63 - shift);
    if (skip < words)
        to[skip] = from[skip] | from[0] << shift;
    for (int w = 0; w < skip; ++w)
        to[w] = from[w];
}

// Whether a total from `low` to `high` is reached.
inline bool reaches(const Word* sums, Duration low, Duration high) {
    assert(0 <= low && low <= high);
    std::int64_t w = low.value >> 6;
    Word bits = sums[w] & ~Word{0} << (low.value & 63);
    for (; w < high.value >> 6; bits = sums[++w])
        if (bits)
            return true;
    return bits << (63 - (high.value & 63));
}

// The largest total up to `high`. The empty set reaches 0, so there is one.
inline Duration largest_sum(const Word* sums, Duration high) {
    assert(high >= 0 && sums[0] & 1);
    std::int64_t w = high.value >> 6;
    Word bits = sums[w] & ~Word{0} >> (63 - (high.value & 63));
    while (!bits)
        bits = sums[--w];
    return Duration(w * word_bits + 63 - std::countl_zero(bits));
}

} // namespace taktline

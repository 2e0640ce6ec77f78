// The totals that subsets of some times can reach, one bit for each total.
#pragma once

#include <algorithm>

#include "task_set.hpp"

namespace taktline {

constexpr Duration longest_tabulated = 1 << 16; // beyond this cycle time, no table pays

// Sets `to` to the totals of `from`, with and without `time`. They may be the same array.
[[gnu::always_inline]] inline void extend_sums(const Word* from, Word* to, int words,
                                               Duration time) {
    const int skip = int(std::min<Duration>(time / word_bits, words));
    const int shift = int(time % word_bits);
    for (int w = words - 1; w > skip; --w)
        to[w] = from[w] | from[w - skip] << shift | from[w - skip - 1] >> 1 >> (63 - shift);
    if (skip < words)
        to[skip] = from[skip] | from[0] << shift;
    for (int w = 0; w < skip; ++w)
        to[w] = from[w];
}

// Whether a total from `low` to `high` is reached; 0 <= low <= high.
inline bool reaches(const Word* sums, Duration low, Duration high) {
    Duration w = low >> 6;
    Word bits = sums[w] & ~Word{0} << (low & 63);
    for (; w < high >> 6; bits = sums[++w])
        if (bits)
            return true;
    return bits << (63 - (high & 63));
}

// The largest total up to `high`. The empty set reaches 0, so there is one.
inline Duration largest_sum(const Word* sums, Duration high) {
    Duration w = high >> 6;
    Word bits = sums[w] & ~Word{0} >> (63 - (high & 63));
    while (!bits)
        bits = sums[--w];
    return w * word_bits + 63 - std::countl_zero(bits);
}

} // namespace taktline

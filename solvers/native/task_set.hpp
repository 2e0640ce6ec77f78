// Sets of tasks as runs of words, owned by the caller so that searches can pack them tightly.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "units.hpp"

// Compiles a function again for newer processors and picks the version when the module loads.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && __GNUC__ >= 12 &&            \
    !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define TAKTLINE_HOT __attribute__((target_clones("default", "arch=x86-64-v3")))
#else
#define TAKTLINE_HOT
#endif

namespace taktline {

using Word = std::uint64_t;
constexpr int word_bits = 64;

constexpr int words_for(int tasks) { return (tasks + word_bits - 1) / word_bits; }

inline bool has(const Word* set, Task task) { return set[task >> 6] >> (task & 63) & 1; }
inline void add(Word* set, Task task) { set[task >> 6] |= Word{1} << (task & 63); }
inline void remove(Word* set, Task task) { set[task >> 6] &= ~(Word{1} << (task & 63)); }

inline bool is_subset(const Word* part, const Word* whole, int words) {
    for (int w = 0; w < words; ++w)
        if (part[w] & ~whole[w])
            return false;
    return true;
}

inline bool intersects(const Word* one, const Word* other, int words) {
    for (int w = 0; w < words; ++w)
        if (one[w] & other[w])
            return true;
    return false;
}

inline int count(const Word* set, int words) {
    int total = 0;
    for (int w = 0; w < words; ++w)
        total += std::popcount(set[w]);
    return total;
}

// Visits, in ascending order, the tasks of the set whose w-th word is `word_at(w)`.
template <class WordAt, class Visit>
inline void for_each_in(int words, WordAt word_at, Visit visit) {
    for (int w = 0; w < words; ++w)
        for (Word bits = word_at(w); bits; bits &= bits - 1)
            visit(Task(w * word_bits + std::countr_zero(bits)));
}

template <class Visit> inline void for_each(const Word* set, int words, Visit visit) {
    for_each_in(words, [set](int w) { return set[w]; }, visit);
}

// One set of tasks for each of a number of rows.
class SetTable {
  public:
    SetTable() = default;
    SetTable(int rows, int words) : words_(words), bits_(std::size_t(rows) * words) {}

    Word* operator[](int row) { return bits_.data() + std::size_t(row) * words_; }
    const Word* operator[](int row) const { return bits_.data() + std::size_t(row) * words_; }
    bool empty() const { return bits_.empty(); }

  private:
    int words_ = 0;
    std::vector<Word> bits_;
};

} // namespace taktline

// Sets of tasks as runs of words, owned by the caller so that searches can pack them tightly.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/units.hpp"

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

inline bool has(const Word* set, Task task) {
    assert(task >= 0);
    return set[task >> 6] >> (task & 63) & 1;
}
inline void add(Word* set, Task task) { set[task >> 6] |= Word{1} << (task & 63); }
inline void remove(Word* set, Task task) { set[task >> 6] &= ~(Word{1} << (task & 63)); }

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

// The set of the tasks from 0 to `size` - 1.
inline std::vector<Word> all_tasks_set(int size) {
    std::vector<Word> set(words_for(size));
    for (int task = 0; task < size; ++task)
        add(set.data(), Task(task));
    return set;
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

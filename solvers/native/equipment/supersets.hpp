// Finds a partial balance that has done all that another has, at no higher cost.
#pragma once

#include "equipment/line.hpp"

namespace taktline::equipment {

// For each task there is a bit for each partial balance, so that many are compared at once.
class Supersets {
  public:
    explicit Supersets(int tasks) : tasks_(tasks) {}

    void clear() { costs_.clear(), bits_.clear(); }
    // Only the first few thousand are kept.
    void add(Mask done, Cost cost);
    // Whether one that costs at most `cost` has done all these tasks.
    bool covers(Mask tasks, Cost cost);

    Work work = 0;

  private:
    static constexpr int block_words = 8, block_size = block_words * word_bits;
    using Block = std::array<Word, block_words>;

    int tasks_;
    std::vector<Cost> costs_;
    std::vector<Block> bits_; // by block and task
};

} // namespace taktline::equipment

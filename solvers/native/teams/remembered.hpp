// Partial balances, kept so that one that is no better than any of them is found quickly.
#pragma once

#include "teams/team.hpp"

namespace taktline::teams {

// A state covers another if it has the same members free, no more moves, and no task left that
// the other has not: whatever completes the other completes it too. The states lie in the leaves
// of a tree that splits on single bits.
class Remembered {
  public:
    explicit Remembered(const Team& team) : team_(&team), nodes_(1) {}

    bool covers(const Word* state, Cost moves, Work& work);
    void add(const Word* state, Cost moves, Work& work);
    std::size_t bytes() const { return bytes_; }

  private:
    struct Node {
        int bit = -1;              // of the state; negative in a leaf
        std::uint32_t without = 0; // the child without the bit; the next node has it
        std::vector<Word> entries; // each a state and its moves
    };

    bool entry_covers(const Word* entry, const Word* state, Word moves) const;
    void split(std::uint32_t leaf, Work& work);

    const Team* team_;
    std::vector<Node> nodes_;
    std::vector<std::uint32_t> pending_;
    std::size_t bytes_ = 0;
};

} // namespace taktline::teams

#include "teams/remembered.hpp"

#include <utility>

namespace taktline::teams {
namespace {

constexpr std::size_t leaf_size = 32;
constexpr int member_preference = 6; // a look-up follows one child of a member's bit, never both
constexpr int most_leaves = 64;      // that a look-up reads; to miss a state is safe

} // namespace

inline bool Remembered::entry_covers(const Word* entry, const Word* state, Word moves) const {
    const int words = team_->graph.words, all = team_->state_words;
    Word differences = 0;
    for (int w = 0; w < words; ++w)
        differences |= team_->rules.fewer_tasks ? entry[w] & ~state[w] : entry[w] ^ state[w];
    return !differences && std::equal(entry + words, entry + all, state + words) &&
           entry[all] <= moves;
}

bool Remembered::covers(const Word* state, Cost moves, Work& work) {
    const int stride = team_->state_words + 1, task_bits = team_->graph.words * word_bits;
    pending_.assign(1, 0);
    for (int leaves = 0; leaves < most_leaves && !pending_.empty(); ++leaves) {
        const Node* node = &nodes_[pending_.back()];
        pending_.pop_back();
        while (node->bit >= 0) {
            const bool has_bit = has(state, Task(node->bit));
            if (has_bit && node->bit < task_bits)
                pending_.push_back(node->without);
            node = &nodes_[node->without + has_bit];
            work += 8;
        }
        work += 60 + Work(node->entries.size()) / 2;
        for (std::size_t at = 0; at < node->entries.size(); at += stride)
            if (entry_covers(&node->entries[at], state, Word(moves.value)))
                return true;
    }
    return false;
}

void Remembered::add(const Word* state, Cost moves, Work& work) {
    const std::size_t stride = team_->state_words + 1;
    std::uint32_t leaf = 0;
    while (nodes_[leaf].bit >= 0)
        leaf = nodes_[leaf].without + has(state, Task(nodes_[leaf].bit));
    std::vector<Word>& entries = nodes_[leaf].entries;
    work += 100;
    for (std::size_t at = 0; at < entries.size(); at += stride)
        if (std::equal(state, state + stride - 1, &entries[at])) {
            entries[at + stride - 1] = std::min(entries[at + stride - 1], Word(moves.value));
            return;
        }
    entries.reserve(leaf_size * stride);
    entries.insert(entries.end(), state, state + stride - 1);
    entries.push_back(Word(moves.value));
    if (entries.size() == leaf_size * stride)
        split(leaf, work);
}

// The states of a leaf all differ, so some bit leaves neither child empty.
void Remembered::split(std::uint32_t leaf, Work& work) {
    const int words = team_->state_words, task_bits = team_->graph.words * word_bits;
    const std::size_t stride = words + 1;
    const std::vector<Word> entries = std::exchange(nodes_[leaf].entries, {});
    std::vector<int> counts(words * word_bits);
    for (std::size_t at = stride; at < entries.size(); at += stride)
        for_each_in(
            words, [&](int w) { return entries[at + w] ^ entries[w]; },
            [&](Task bit) { ++counts[bit], ++work; });
    int bit = 0, best = 0;
    for (int each = 0; each < int(counts.size()); ++each) {
        const int smaller = std::min(counts[each], int(leaf_size) - counts[each]);
        if (const int merit = smaller * (each < task_bits ? 1 : member_preference); merit > best)
            best = merit, bit = each;
    }
    assert(best > 0);
    const auto without = std::uint32_t(nodes_.size());
    nodes_[leaf].bit = bit;
    nodes_[leaf].without = without;
    nodes_.resize(without + 2);
    for (std::uint32_t child : {without, without + 1})
        nodes_[child].entries.reserve(leaf_size * stride);
    for (const Word* entry = entries.data(); entry < &entries.back(); entry += stride) {
        std::vector<Word>& child = nodes_[without + has(entry, Task(bit))].entries;
        child.insert(child.end(), entry, entry + stride);
    }
    // A vector of nodes that doubles holds three times their size for a moment.
    bytes_ += sizeof(Word) * leaf_size * stride + 2 * 3 * sizeof(Node);
    work += 500 + Work(counts.size());
}

} // namespace taktline::teams

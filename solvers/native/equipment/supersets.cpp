#include "equipment/supersets.hpp"

namespace taktline::equipment {

namespace {

constexpr std::size_t most_kept = 8192;

} // namespace

void Supersets::add(Mask done, Cost cost) {
    if (costs_.size() == most_kept)
        return;
    const int place = int(costs_.size() % block_size);
    if (place == 0)
        bits_.resize(bits_.size() + tasks_);
    Block* blocks = &bits_[bits_.size() - tasks_];
    for_each(done, [&](Task task) { taktline::add(blocks[task].data(), Task(place)); });
    costs_.push_back(cost);
    work += tasks_;
}

TAKTLINE_HOT bool Supersets::covers(Mask tasks, Cost cost) {
    if (!tasks)
        return false;
    std::array<Task, most_tasks> list;
    int count = 0;
    for_each(tasks, [&](Task task) { list[count++] = task; });
    for (std::size_t block = 0; block * block_size < costs_.size(); ++block) {
        const Block* blocks = &bits_[block * tasks_];
        Block common = blocks[list[0]];
        for (int index = 1; index < count; ++index)
            for (int w = 0; w < block_words; ++w)
                common[w] &= blocks[list[index]][w];
        work += 6 + count;
        for (int w = 0; w < block_words; ++w)
            for (Word bits = common[w]; bits; bits &= bits - 1, work += 2)
                if (costs_[block * block_size + w * word_bits + std::countr_zero(bits)] <= cost)
                    return true;
    }
    return false;
}

} // namespace taktline::equipment

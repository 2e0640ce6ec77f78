#include "equipment/level.hpp"

#include "search/assignment.hpp"

namespace taktline::equipment {

Level::Level(int width) : width_(width), buckets_(std::bit_ceil(width_ + 1), -1) {
    states_.reserve(width_);
    heap_.reserve(width_);
}

std::int32_t& Level::bucket(Mask left) {
    return buckets_[key_of(Word(left) ^ key_of(Word(left >> word_bits))) & (buckets_.size() - 1)];
}

void Level::refresh_worst() {
    while (heap_.front().first != states_[heap_.front().second].estimate) {
        std::ranges::pop_heap(heap_);
        heap_.back().first = states_[heap_.back().second].estimate;
        std::ranges::push_heap(heap_);
        work += 100;
    }
}

std::int32_t Level::remove_worst() {
    refresh_worst();
    std::ranges::pop_heap(heap_);
    const std::int32_t index = heap_.back().second;
    heap_.pop_back();
    std::int32_t* link = &bucket(states_[index].left);
    while (*link != index)
        link = &states_[*link].next;
    *link = states_[index].next;
    work += 12 * std::bit_width(heap_.size());
    return index;
}

void Level::offer(const State& state) {
    assert(state.estimate < limit_);
    work += 40;
    std::int32_t& first = bucket(state.left);
    for (std::int32_t index = first; index >= 0; index = states_[index].next)
        if (State& known = states_[index]; known.left == state.left) {
            if (state.cost < known.cost)
                known = {state.left,   state.cost, std::min(state.estimate, known.estimate),
                         state.parent, state.type, known.next};
            return;
        }
    std::int32_t index = std::int32_t(heap_.size());
    if (heap_.size() == width_) {
        refresh_worst();
        limit_ = std::max(heap_.front().first, state.estimate);
        if (limit_ == state.estimate)
            return;
        index = remove_worst();
    } else if (heap_.size() == states_.size()) {
        states_.emplace_back();
    }
    states_[index] = state;
    states_[index].next = first;
    first = index;
    heap_.emplace_back(state.estimate, index);
    std::ranges::push_heap(heap_);
}

State Level::pop() { return states_[remove_worst()]; }

} // namespace taktline::equipment

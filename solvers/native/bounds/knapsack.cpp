#include "bounds/knapsack.hpp"

#include <algorithm>

namespace taktline {

namespace {

constexpr int most_columns = 256;
constexpr int most_restricted_columns = 1024; // there the table must keep the search short
constexpr Work search_work = 400'000;
constexpr Work all_searches_work = 320 * search_work; // one beside each task, without a pause

TAKTLINE_HOT void take_better(const Price* __restrict without, const Price* __restrict smaller,
                              Price price, Price* __restrict to, int count) {
    for (int index = 0; index < count; ++index)
        to[index] = std::max(without[index], smaller[index] + price);
}

TAKTLINE_HOT void allow_repeats(Price* best, int size, Price price, int room) {
    for (int start = size; start <= room; start += size) {
        const Price* __restrict smaller = best + start - size;
        Price* __restrict to = best + start;
        const int count = std::min(size, room + 1 - start);
        for (int index = 0; index < count; ++index)
            to[index] = std::max(to[index], smaller[index] + price);
    }
}

} // namespace

void SizeKnapsack::solve(const std::vector<int>& sizes, const std::vector<Price>& prices,
                         int room) {
    assert(std::ranges::is_sorted(sizes) && (sizes.empty() || sizes[0] >= 1));
    best_.assign(room + 1, 0);
    useful_.clear();
    for (int index = 0; index < int(sizes.size()); ++index) {
        if (prices[index] <= best_[sizes[index]])
            continue;
        useful_.push_back({index, sizes[index], prices[index]});
        allow_repeats(best_.data(), sizes[index], prices[index], room);
        work += 20 + room / 8 + room / sizes[index] * 3;
    }
    work += room / 8 + Work(sizes.size());
}

void SizeKnapsack::append_best(int room, Pattern& pattern) const {
    for (auto item = useful_.rbegin(); item != useful_.rend() && best_[room] > 0; ++item)
        while (item->size <= room && best_[room - item->size] + item->price == best_[room]) {
            pattern.push_back(item->index);
            room -= item->size;
        }
}

void TaskKnapsack::set_items(std::vector<Item> items, StationSize size) {
    room_ = size.time;
    size_ = size;
    items_ = std::move(items);
    std::erase_if(items_, [&](const Item& item) { return item.price <= 0 || item.time > room_; });
    std::ranges::sort(items_, {},
                      [](const Item& item) { return std::pair(-item.time.value, item.index); });
    for (shift_ = 0;
         room_.value >> shift_ >= (restricted_ ? most_restricted_columns : most_columns);)
        ++shift_;
    columns_ = cells(room_) + 1;
    table_.resize((items_.size() + 1) * columns_);
    Price* row = &table_[items_.size() * columns_];
    std::fill_n(row, columns_, 0);
    for (auto item = items_.rbegin(); item != items_.rend(); ++item, row -= columns_) {
        const int width = cells(item->time);
        std::copy_n(row, width, row - columns_);
        take_better(row + width, row, item->price, row - columns_ + width, int(columns_) - width);
    }
    work += Work(items_.size() * (40 + columns_ / 8));
}

Weight TaskKnapsack::most(Task beside, Duration beside_time, Weight enough,
                          std::vector<Pattern>* found) {
    taken_.assign(beside >= 0, beside);
    found_ = found;
    best_ = enough;
    const Work share = all_searches_work / Work(items_.size() + 1);
    limit_ = work + std::min(search_work, share * share / search_work);
    if (beside != no_task)
        usage_.add(beside);
    descend(0, room_ - beside_time, 0);
    if (beside != no_task)
        usage_.remove(beside);
    return work < limit_ ? best_ : std::max(best_, upper_bound(0, room_ - beside_time));
}

void TaskKnapsack::descend(std::size_t from, Duration room, Weight price) {
    if (price > best_) {
        best_ = price;
        if (found_)
            found_->push_back(pattern_);
    }
    from = std::partition_point(items_.begin() + from, items_.end(),
                                [&](const Item& item) { return item.time > room; }) -
           items_.begin();
    work += 30;
    for (; from < items_.size() && price + upper_bound(from, room) > best_ && work < limit_;
         ++from) {
        const Item& item = items_[from];
        work += 4;
        if (price + Weight(item.price) + upper_bound(from + 1, room - item.time) <= best_)
            continue;
        auto may_join = [&](Task task) { return has(partners_[item.task], task); };
        if (!partners_.empty() && !std::ranges::all_of(taken_, may_join))
            continue;
        Duration rest = room - item.time;
        if (restricted_) {
            work += varies_ ? 40 : 15;
            if (!usage_.accepts(item.task, size_))
                continue;
            rest = varies_ ? std::min(rest, usage_.room_after(item.task, size_)) : rest;
            if (price + Weight(item.price) + upper_bound(from + 1, rest) <= best_)
                continue;
            usage_.add(item.task);
        }
        taken_.push_back(item.task);
        pattern_.push_back(item.index);
        descend(from + 1, rest, price + Weight(item.price));
        pattern_.pop_back();
        taken_.pop_back();
        if (restricted_)
            usage_.remove(item.task);
    }
}

} // namespace taktline

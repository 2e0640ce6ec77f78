#include "equipment/convex_loads.hpp"

namespace taktline::equipment {

namespace {

constexpr Work narrowing_work = 1000; // a branch that has taken this long gets a table of its own

} // namespace

void ConvexLoads::prepare(int type, const Prices& prices) {
    times_ = line_.types[type].times.data();
    prices_ = prices.tasks.data();
    if (tables_.empty())
        tables_.push_back({PriceTable(line_, PriceTable::most_columns), {}});
    std::vector<Task>& tasks = tables_[0].tasks;
    tasks.clear();
    for_each(line_.able[type], [&](Task task) { tasks.push_back(task); });
    std::ranges::stable_sort(tasks, {}, [&](Task task) {
        return (double(times_[task]) + 0.5) / (double(prices_[task]) + 0.5);
    });
    work += 60 * Work(tasks.size());
    fill(tables_[0]);
}

void ConvexLoads::fill(Table& table) {
    const int count = int(table.tasks.size());
    table.prices.clear(count);
    for (int row = count - 1; row >= 0; --row) {
        const Task task = table.tasks[row];
        table.prices.fill(row, times_[task], prices_[task], row + 1, row + 1);
    }
    work += table.prices.row_work() * (count + 1);
}

// False if the task cannot join, which leaves the load in no useful state.
inline bool ConvexLoads::join(Load& load, Task task) const {
    load.earlier |= line_.all_before[front][task];
    load.later |= line_.all_before[back][task];
    const Mask added = (only(task) | (load.earlier & load.later)) & ~load.tasks;
    if (added & ~load.open)
        return false;
    load.tasks |= added;
    load.open ^= added;
    for_each(added,
             [&](Task each) { load.room -= times_[each], load.price += Weight(prices_[each]); });
    return load.room >= 0;
}

// Makes a table of only those tasks from `row` on that can join the load.
void ConvexLoads::narrow(Load& load, std::size_t table, int row, std::size_t narrower) {
    if (narrower == tables_.size())
        tables_.push_back({PriceTable(line_, PriceTable::most_columns), {}});
    const std::vector<Task>& from = tables_[table].tasks;
    std::vector<Task>& to = tables_[narrower].tasks;
    const int count = int(from.size());
    to.resize(std::max(to.size(), from.size()));
    work += 12 * (count - row);
    int kept = 0;
    for (; row < count; ++row) {
        const Task task = from[row];
        if (Load joined = load; load.open & only(task) && join(joined, task))
            to[kept++] = task;
        else
            load.open &= ~only(task);
    }
    to.resize(kept);
    fill(tables_[narrower]);
}

Weight ConvexLoads::most(int rank, Weight enough, Work budget) {
    found = 0;
    const auto& [table, tasks] = tables_[0];
    work += 20;
    if (rank >= int(tasks.size()) || table.most(rank, line_.cycle) <= enough)
        return enough;
    best_ = enough;
    limit_ = work + budget;
    Load load{0, 0, 0, 0, line_.cycle, 0};
    for (std::size_t row = rank; row < tasks.size(); ++row)
        load.open |= only(tasks[row]);
    join(load, tasks[rank]);
    narrow(load, 0, rank + 1, 1);
    const Weight ceiling = load.price + tables_[1].prices.most(0, load.room);
    descend(load, 1, 0);
    return work < limit_ ? best_ : std::max(best_, ceiling);
}

TAKTLINE_HOT void ConvexLoads::descend(Load load, std::size_t table, int row) {
    if (load.price > best_)
        best_ = load.price, found = load.tasks;
    const std::size_t own = table + 1;
    const Table* current = &tables_[table];
    Work narrow_at = work + narrowing_work;
    while (load.price + current->prices.most(row, load.room) > best_ && work < limit_) {
        if (work > narrow_at) {
            narrow(load, table, row, own);
            current = &tables_[table = own];
            row = 0;
            narrow_at = work + 2 * narrowing_work;
            continue;
        }
        const Task task = current->tasks[row++];
        work += 8;
        if (!(load.open & only(task)))
            continue;
        const Duration rest = load.room - times_[task];
        if (rest >= 0 &&
            load.price + Weight(prices_[task]) + current->prices.most(row, rest) > best_) {
            work += 25;
            if (Load joined = load; join(joined, task))
                descend(joined, table, row);
        }
        load.open ^= only(task);
    }
}

} // namespace taktline::equipment

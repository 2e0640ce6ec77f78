#include "equipment/next_loads.hpp"

namespace taktline::equipment {

namespace {

// A table errs by up to a column for each task of a load, so larger loads get more columns.
constexpr int tasks_per_block = 4;

int columns_for(int tasks, Station stations) {
    const int blocks = 1 + tasks / (stations * tasks_per_block);
    return std::min(blocks * PriceTable::block, PriceTable::most_columns);
}

} // namespace

NextLoads::NextLoads(const Line& line, Side side, Station stations)
    : line_(line), side_(side), table_(line, columns_for(line.graph.size, stations)) {}

// `head` is the time of the task with all its unassigned predecessors.
void NextLoads::list(Task task, Duration head) {
    const auto& all_before = line_.all_before[side_];
    Candidate& candidate = candidates_[count_++];
    candidate = {only(task), all_before[task], times_[task], prices_[task], 0};
    unlisted_ &= ~candidate.bit;
    for (Task later : line_.graph.after(side_, task)) {
        if (all_before[later] & unlisted_ || times_[later] > line_.cycle - head)
            continue;
        Duration sum = head + times_[later];
        for_each(all_before[later] & left_ & ~candidate.before & ~candidate.bit,
                 [&](Task other) { sum += times_[other]; });
        if (sum <= line_.cycle)
            list(later, sum);
    }
    candidate.end = count_;
}

void NextLoads::open(Mask left, Mask ready, int type, const Prices& prices) {
    prices_ = prices.tasks.data();
    times_ = line_.types[type].times.data();
    left_ = unlisted_ = left;
    count_ = 0;
    for_each(ready & line_.able[type], [&](Task task) { list(task, times_[task]); });
    table_.clear(count_);
    for (int row = count_ - 1; row >= 0; --row) {
        const Candidate& candidate = candidates_[row];
        table_.fill(row, candidate.time, candidate.price, row + 1, candidate.end);
    }
    work += 40 + (table_.row_work() + 12) * count_;
    depth_ = count_ ? 0 : -1;
    steps_[0] = {left, line_.cycle, cannot, 0, 0};
}

bool NextLoads::next(Weight least, Work limit) {
    while (depth_ >= 0 && work < limit) {
        Step& step = steps_[depth_];
        work += 7;
        if (step.price + table_.most(step.row, step.room) < least) {
            --depth_;
        } else if (step.row == count_) {
            --depth_;
            if (step.room < step.shortest)
                return true;
        } else {
            const int row = step.row;
            const Candidate& candidate = candidates_[row];
            step.row = candidate.end;
            if (candidate.time > step.room || candidate.before & step.left)
                continue;
            steps_[++depth_] = {step.left ^ candidate.bit, step.room - candidate.time,
                                step.shortest, step.price + Weight(candidate.price), row + 1};
            step.shortest = std::min(step.shortest, candidate.time);
        }
    }
    return false;
}

} // namespace taktline::equipment

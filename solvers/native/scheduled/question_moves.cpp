// The moves that a partial balance cannot avoid.
#include "scheduled/question.hpp"

namespace taktline::scheduled {

void Question::find_homes() {
    const Constraints& constraints = line.constraints;
    for (Task task{}; task < graph.size; task = Task(task + 1))
        for (Station today : constraints.current[task]) {
            if (windows[front].station[task] <= today && today <= last_station(front, task) &&
                constraints.is_allowed(task, today)) {
                homes_[task] = today;
                by_home_.push_back(task);
            } else {
                ++start.moves;
            }
        }
    std::ranges::stable_sort(
        by_home_, {}, [&](Task task) { return std::pair(homes_[task], graph.times[task].value); });
    if (!by_home_.empty() && graph.size <= most_tasks_tightened)
        find_clashes();
}

void Question::find_clashes() {
    const Constraints& constraints = line.constraints;
    clashes_ = SetTable(graph.size, graph.words);
    for (Task one : by_home_) {
        const auto& apart = constraints.apart_of[one];
        const int group = constraints.group_of[one];
        for (Task other : by_home_) {
            const bool is_clash =
                homes_[one] == homes_[other]
                    ? one != other && std::ranges::find_first_of(
                                          apart, constraints.apart_of[other]) != apart.end()
                    : (group >= 0 && group == constraints.group_of[other]) ||
                          (homes_[one] > homes_[other] && has(graph.all_after(front, one), other));
            if (is_clash) {
                add(clashes_[one], other);
                add(clashes_[other], one);
            }
        }
        setup_work += 3 * Work(by_home_.size());
    }
    for (Task task : by_home_)
        if (count(clashes_[task], graph.words) > 0)
            clashing_.push_back(task);
    // Tasks with few clashes first, which leaves partners for the others.
    std::ranges::stable_sort(clashing_, {},
                             [&](Task task) { return count(clashes_[task], graph.words); });
}

// One task of each of some disjoint pairs that clash must move. Of the other tasks, a station
// keeps the most if it keeps the shortest.
int Question::further_moves(Side from, const Word* left, Station closed) const {
    if (by_home_.empty())
        return 0;
    thread_local std::vector<Word> staying;
    staying.assign(graph.words, 0);
    for (Task task : by_home_)
        if (has(left, task) && current_station(from, task) >= closed)
            add(staying.data(), task);
    int moves = 0;
    for (Task task : clashing_)
        for (int w = 0; w < graph.words && has(staying.data(), task); ++w)
            if (const Word others = clashes_[task][w] & staying[w]) {
                staying[w] ^= others & -others;
                remove(staying.data(), task);
                ++moves;
            }
    Station station = -1;
    Duration load = 0;
    for (Task task : by_home_) {
        if (homes_[task] != station)
            station = homes_[task], load = 0;
        if (has(staying.data(), task))
            moves += (load += graph.times[task]) > line.crew * limits.cycle;
    }
    return moves;
}

} // namespace taktline::scheduled

#include "model/graph.hpp"

#include <algorithm>
#include <functional>
#include <stdexcept>

namespace taktline {
namespace {

// Starts from the sums of the direct predecessor with the most before it, which must be known, and
// adds only the tasks that this one lacks.
void sum_before(Graph& graph, Side side, Task task) {
    const std::vector<Task>& direct = graph.before[side][task];
    if (direct.empty())
        return;
    std::vector<int>& counts = graph.count_before[side];
    const Task base = std::ranges::max(direct, {}, [&](Task each) { return counts[each]; });
    const Word* all = graph.all_before[side][task];
    const Word* known = graph.all_before[side][base];
    Duration time = graph.time_before[side][base];
    int number = counts[base];
    for_each_in(
        graph.words, [&](int w) { return all[w] & ~known[w]; },
        [&](Task earlier) {
            time += graph.times[earlier];
            ++number;
        });
    graph.time_before[side][task] = time;
    counts[task] = number;
}

} // namespace

Graph::Graph(std::vector<Duration> task_times, const std::vector<std::vector<int>>& predecessors)
    : size(int(task_times.size())), words(words_for(size)), times(std::move(task_times)) {
    if (int(predecessors.size()) != size)
        throw std::invalid_argument("each task needs a list of predecessors");
    for (Side side : {front, back}) {
        before[side].resize(size);
        all_before[side] = SetTable(size, words);
        time_before[side].resize(size);
        count_before[side].resize(size);
    }
    auto inherit = [&](Side side, int task, Task earlier) {
        Word* all = all_before[side][task];
        const Word* theirs = all_before[side][earlier];
        for (int w = 0; w < words; ++w)
            all[w] |= theirs[w];
        add(all, earlier);
    };
    for (int task = 0; task < size; ++task) {
        assert(times[task] >= 0);
        total_time += times[task];
        // Latest first: an arc is implied only by way of a later predecessor.
        std::vector<int> direct = predecessors[task];
        std::ranges::sort(direct, std::greater{});
        for (int earlier : direct) {
            if (earlier < 0 || earlier >= task)
                throw std::invalid_argument("a task must come after its predecessors");
            if (has(all_before[front][task], Task(earlier)))
                continue;
            inherit(front, task, Task(earlier));
            before[front][task].push_back(Task(earlier));
            before[back][earlier].push_back(Task(task));
        }
    }
    for (int task = size - 1; task >= 0; --task)
        for (Task later : before[back][task])
            inherit(back, task, later);
    for (int task = 0; task < size; ++task) {
        sum_before(*this, front, Task(task));
        sum_before(*this, back, Task(size - 1 - task));
    }
}

} // namespace taktline

#include "model/graph.hpp"

#include <algorithm>
#include <functional>
#include <stdexcept>

namespace taktline {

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
        Duration sum = 0;
        for_each(all_before[front][task], words, [&](Task earlier) {
            sum += times[earlier];
            time_before[back][earlier] += times[task];
        });
        time_before[front][task] = sum;
        for (Side side : {front, back})
            count_before[side][task] = count(all_before[side][task], words);
    }
}

} // namespace taktline

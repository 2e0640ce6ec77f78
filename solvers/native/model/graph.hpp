// The precedences of a line, and all that follows from them without a cycle time.
#pragma once

#include <array>
#include <vector>

#include "model/task_set.hpp"

namespace taktline {

// The end of the line that a search works from.
enum Side : int { front = 0, back = 1 };
constexpr Side opposite(Side side) { return Side(1 - side); }

// Tasks are numbered so that each comes after its predecessors. Arrays of two go by `Side`:
// seen from the back, a task's successors are what comes before it.
struct Graph {
    Graph(std::vector<Duration> times, const std::vector<std::vector<int>>& predecessors);

    const std::vector<Task>& after(Side side, Task task) const {
        return before[opposite(side)][task];
    }
    const Word* all_after(Side side, Task task) const { return all_before[opposite(side)][task]; }

    int size;
    int words;
    std::vector<Duration> times;
    Duration total_time = 0;
    std::array<std::vector<std::vector<Task>>, 2> before; // direct, with implied arcs dropped
    std::array<SetTable, 2> all_before;                   // direct and indirect
    std::array<std::vector<Duration>, 2> time_before;     // the time of `all_before`
    std::array<std::vector<int>, 2> count_before;         // the size of `all_before`
};

} // namespace taktline

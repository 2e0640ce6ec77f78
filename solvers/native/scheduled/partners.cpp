#include "scheduled/partners.hpp"

namespace taktline::scheduled {

// Others may do the tasks between the two, but the longest chain of them takes its time.
void find_partners(const Line& line, Feasibility& packing) {
    const Graph& graph = line.constraints.graph;
    const auto& apart_of = line.constraints.apart_of;
    packing.partners = SetTable(graph.size, graph.words);
    std::vector<Duration> ends(graph.size); // if `one` starts the cycle
    for (Task one{}; one < graph.size; one = Task(one + 1)) {
        const Word* later = graph.all_after(front, one);
        for (Task other = Task(one + 1); other < graph.size; other = Task(other + 1)) {
            Duration start = graph.times[one];
            for (Task earlier : graph.before[front][other])
                if (has(later, earlier))
                    start = std::max(start, ends[earlier]);
            ends[other] = start + graph.times[other];
            const auto [low, high] = std::minmax({line.operator_of(one), line.operator_of(other)});
            if (ends[other] <= packing.cycle && (low == any_operator || low == high) &&
                std::ranges::find_first_of(apart_of[one], apart_of[other]) == apart_of[one].end()) {
                add(packing.partners[one], other);
                add(packing.partners[other], one);
            }
        }
    }
}

} // namespace taktline::scheduled

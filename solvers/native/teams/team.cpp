#include "teams/team.hpp"

#include <limits>
#include <stdexcept>

namespace taktline::teams {

Team::Team(const Constraints& line, std::vector<std::vector<Duration>> member_times,
           std::vector<int> member_counts, Rules pruning)
    : constraints(line), graph(line.graph), times(std::move(member_times)),
      counts(std::move(member_counts)), rules(pruning), members(int(counts.size())),
      last_station(graph.size, std::numeric_limits<Station>::max()) {
    for (Member member = 0; member < members; ++member) {
        if (int(times.at(member).size()) != graph.size || counts[member] < 1)
            throw std::invalid_argument("each member needs a count, and a time for each task");
        first_place.push_back(places);
        places += counts[member];
    }
    state_words = graph.words + words_for(places);
    for (int task = graph.size - 1; task >= 0; --task) {
        if (!constraints.allowed[task].empty())
            last_station[task] = constraints.allowed[task].back();
        for (Task later : graph.after(front, Task(task)))
            last_station[task] = std::min(last_station[task], last_station[later]);
    }
}

std::vector<Word> Team::first_state() const {
    std::vector<Word> state = all_tasks_set(graph.size), free = all_tasks_set(places);
    state.insert(state.end(), free.begin(), free.end());
    return state;
}

Cost Team::first_moves(Station stations) const {
    Cost moves = 0;
    for (const std::vector<Station>& today : constraints.current)
        moves += Cost(std::ranges::count_if(today, [&](Station s) { return s >= stations; }));
    return moves;
}

int Team::free_count(const Word* state, Member member) const {
    int free = 0;
    while (free < counts[member] && has(state + graph.words, Task(first_place[member] + free)))
        ++free;
    return free;
}

void Team::take(Word* state, Member member) const {
    assert(is_free(state, member));
    remove(state + graph.words, Task(first_place[member] + free_count(state, member) - 1));
}

std::vector<Task> tasks_between(const Team& team, const Word* state, const Word* next) {
    std::vector<Task> tasks;
    for_each_in(
        team.graph.words, [&](int w) { return state[w] & ~next[w]; },
        [&](Task task) { tasks.push_back(task); });
    return tasks;
}

Staffing staffing_of(const Team& team, std::vector<Step> steps, Side side) {
    if (side == back)
        std::ranges::reverse(steps);
    Staffing staffing{std::vector<Station>(team.graph.size), {}};
    for (const Step& step : steps) {
        for (Task task : step.tasks)
            staffing.stations[task] = Station(staffing.members.size());
        staffing.members.push_back(step.member);
    }
    return staffing;
}

} // namespace taktline::teams

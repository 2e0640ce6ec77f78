// A line with a team, and what a search for its balances asks and answers.
#pragma once

#include "model/constraints.hpp"

namespace taktline::teams {

// Identical members are one `Member` with a count.
using Member = std::int32_t;

// The most that a balance may have.
struct Target {
    Duration cycle_time;
    Station stations;
    Cost moves;
};

// The pruning rules that the searches may use. `pruning.py` says when each is valid.
struct Rules {
    bool maximal_loads = false;
    bool fewer_tasks = false;
    bool no_empty_station = false;
    bool conflicts = false;
};

struct Staffing {
    std::vector<Station> stations; // of each task
    std::vector<Member> members;   // of each station
};

// A state is a partial balance: the set of unassigned tasks, followed by one bit for each free
// place on the team. A member's places are taken from the last, so equal teams have equal bits.
struct Team {
    Team(const Constraints& constraints, std::vector<std::vector<Duration>> times,
         std::vector<int> counts, Rules rules);

    std::vector<Word> first_state() const;
    // The target without the stations that nobody could staff.
    Target within_reach(Target target) const {
        return {target.cycle_time, std::min(target.stations, places), target.moves};
    }
    // The moves that every balance has: of the tasks whose station of today is beyond the last.
    Cost first_moves(Station stations) const;
    bool is_free(const Word* state, Member member) const {
        return has(state + graph.words, Task(first_place[member]));
    }
    int free_count(const Word* state, Member member) const;
    void take(Word* state, Member member) const;
    bool is_complete(const Word* state) const {
        return std::all_of(state, state + graph.words, [](Word word) { return !word; });
    }

    const Constraints& constraints;
    const Graph& graph;
    std::vector<std::vector<Duration>> times; // by member and task; `cannot` where they cannot
    std::vector<int> counts;
    Rules rules;
    int members;
    int places = 0;
    int state_words;
    std::vector<int> first_place;
    std::vector<Station> last_station; // that a task and all its successors allow
};

// One station of a partial balance.
struct Step {
    std::vector<Task> tasks;
    Member member;
};

// The tasks that one state has left and the next has not.
std::vector<Task> tasks_between(const Team& team, const Word* state, const Word* next);

// The balance that these steps make, which were taken from this side.
Staffing staffing_of(const Team& team, std::vector<Step> steps, Side side);

} // namespace taktline::teams

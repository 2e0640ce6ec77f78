// The loads that each member can take at the next station of a partial balance.
#pragma once

#include "model/station_usage.hpp"
#include "teams/estimate.hpp"

namespace taktline::teams {

// A station changes the best rates much.
constexpr Ascent station_ascent{10, 0.2f};

// A partial balance. Its moves include the unassigned tasks whose station of today has passed, or
// lies beyond the last.
struct Partial {
    const Word* state;
    const float* rates;
    Station stations; // filled so far
    Cost moves;
};

// Lists loads, the most valuable roughly first, and can be interrupted. A load must be worth
// enough for the other members to afford the rest. A knapsack over a spanning forest of the
// precedences says what each part of the enumeration can still gain.
class Loads {
  public:
    enum Status { found, paused, finished };

    Loads(const Team& team, Target target)
        : team_(&team), target_(target), usage_(team.constraints) {}

    // `estimate` must have been taken of this partial balance last.
    void open(const Partial& partial, const Estimate& estimate, Side side, Work& work);
    void start(Member member, Work& work);
    // Goes on to the next load that leaves a demand of at most `most`, or until `work` is `until`.
    Status next(double most, Work& work, Work until);

    // After `start`: the work of getting to one load without going back.
    Work descent_work() const { return 20 * Work(candidates_.size()); }

    // What the tasks that are ready gain from this member, as a guess at who should go next.
    double advantage(Member member) const { return advantage_[member]; }

    // After `found`: the state with the load assigned, its demand at the old rates, and its moves.
    const Word* state() const { return state_.data(); }
    double demand() const { return demand_; }
    Cost moves() const { return moves_; }
    std::size_t bytes() const;

  private:
    // In depth-first order of the forest. Each candidate's parent is its last predecessor.
    struct Candidate {
        Task task;
        int parent;
        int end; // of its subtree
        int columns;
        Duration time;
        Duration head;      // with its unassigned predecessors
        Duration time_from; // of this and all later candidates
        float price;
        int stays = 0, stays_from = 0; // the moves that taking it saves; likewise summed
        int leaves = 0;                // the moves that taking it causes
        bool forced;
    };
    struct Branch {
        int position;
        int taken; // how many tasks the load has before this branch
        bool takes;
        Duration room, shortest_skipped;
        double value;
        Cost moves;
    };

    bool is_due(Task task) const;
    bool list_candidates(Member member, Work& work);
    void add_conflicts(Member member, Work& work);
    void tabulate(Work& work);
    bool is_ready(Task task) const;
    bool could_take_more(Duration room, Work& work) const;
    void keep_first(int count);
    float gain(int position, Duration room) const {
        return gains_[std::size_t(position) * columns_ + (room.value >> shift_)];
    }

    const Team* team_;
    Target target_;
    StationUsage usage_;

    std::vector<Word> parent_, state_, listed_;
    std::vector<float> rates_;
    Station station_ = 0;
    Side side_ = front;
    Prices prices_;
    std::vector<Conflicts::Conflict> conflicts_;
    std::vector<float> resolved_; // by task: the gain of the conflicts that end with taking it
    std::vector<Task> ready_;
    double total_price_ = 0, total_worth_ = 0;
    std::vector<double> surcharge_, advantage_; // by member: what the rest costs more without them
    std::vector<int> sole_tasks_;               // by member: how many only they can do
    int due_tasks_ = 0;
    Cost most_moves_; // if no task stays

    double price_ = 0, worth_ = 0; // for the member at hand
    std::vector<Candidate> candidates_;
    std::vector<std::pair<Task, int>> pending_;
    std::vector<float> gains_;
    int columns_ = 0, shift_ = 0;
    std::vector<Branch> branches_;
    std::vector<Task> load_;
    double demand_ = 0;
    Cost moves_;
};

// How many loads the first station from a side can have. The count stops when the budget is spent.
std::int64_t first_loads(const Team& team, Target target, Side side, Work budget);

} // namespace taktline::teams

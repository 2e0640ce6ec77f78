// The one routine under both searches: the schedules that the next station can have.
#pragma once

#include "model/station_usage.hpp"
#include "scheduled/question.hpp"
#include "scheduled/refuted_states.hpp"

namespace taktline::scheduled {

// The order in which tasks are tried.
struct Preferences {
    std::vector<float> priorities; // the highest first
    float fit = 0;                 // what a cycle of time that no task can fill takes off
    float price_fit = 0;           // and an operator's worth of prices that cannot be reached
};

// How a heuristic departs from that order. A search with `reluctance` proves nothing.
struct Noise {
    std::uint64_t seed = 0;
    float size = 0;
    float reluctance = 0; // the chance that a task is left out if taking it now is a move
};

// A depth-first search in the order of time. Each operator who is free starts a task whose
// predecessors have ended, or else waits for the next task to end. That reaches every schedule in
// which no task could start sooner, and so every set of tasks that has a schedule at all.
//
// The caller must refute each schedule before it asks for the next, if it wants a proof. Then all
// pruning rests on one argument: waiting is tried last, so a balance in which some task could be
// moved into an operator's idle time leads to one that has been refuted already.
class Schedules {
  public:
    enum class Result { found, paused, exhausted };

    // `refuted` must come from `table_for`.
    Schedules(const Question& question, Side from, const Preferences& preferences,
              RefutedStates& refuted);
    static RefutedStates table_for(const Line& line, std::size_t most_bytes);

    // Prepares a station with these unassigned tasks. `serial` tells it from all others.
    void open(const Word* left, Progress progress, std::uint64_t serial);
    // After `open`, leaves out some ready tasks if a long line has very many. The search then
    // proves nothing.
    void thin_out();
    // Starts the search afresh.
    void staff(Crew crew, Noise noise = {});
    // Goes on to the next schedule, or until `work` or `retreats` reaches its limit.
    Result next(Work most_work, std::int64_t most_retreats = INT64_MAX);
    // From now on, skips schedules with less work than this.
    void require_load(Duration least) { least_load_ = std::max(least_load_, least); }

    bool is_exhausted() const { return branchings_.empty(); }

    // After `found`:
    const Word* left() const { return left_.data(); }
    bool is_complete() const { return branchings_.back().load_size == left_count_; }
    bool has_all_it_can() const { return load() == possible_time_; }
    Duration load() const { return branchings_.back().load; }
    Progress progress() const { return closed_; }
    // Appends the tasks with their stations and starts as seen from the front of the line.
    void append_placements(std::vector<Placement>& placements) const;

    Work work = 0;
    std::int64_t retreats = 0; // the decisions that have been taken back

  private:
    struct Operator {
        Duration end = 0;          // of the last task
        Duration gap_end = cannot; // idle until then, this operator could have done a task
        Task task = no_task;       // that is running
        int declined = 0;          // so many of `ready_` were there when this operator last waited
        Weight price = 0;          // of all this operator's tasks
        bool used = false;
    };
    struct Ready {
        Task task;
        Duration since;
    };
    struct Candidate {
        int ready; // its place in `ready_`
        float priority;
    };
    // One decision. Its operators are in `operators_`, and the sizes are those of the stacks.
    struct Branching {
        Duration clock = 0;
        Duration load = 0;
        std::array<Duration, 2> side_loads = {0, 0};
        Duration owed = 0; // the time of the committed tasks that have not started
        int load_size = 0;
        int moves = 0;
        Task started = no_task; // by the decision that led here
        int deciding = -1;
        int ready_size = 0;
        int committed_size = 0;
        int next = 0; // the untried candidates
        int end = 0;
        bool has_waited = false;
        bool is_event = false; // the clock has moved on, so the state is worth remembering
    };

    // schedules_opening.cpp
    void find_possible_tasks();
    void tabulate_prices();
    Duration fillable(Duration room) const;
    Weight reachable_price(Weight price, Duration room) const;
    bool commit(Task task, Branching& branching);
    bool is_free_to_come(Task task) const;
    // schedules_memory.cpp
    bool is_refuted();
    void remember();
    std::uint64_t describe();
    bool implies(RefutedStates::Figures refuted, RefutedStates::Figures other) const;
    // schedules.cpp
    Operator* operators() { return &operators_[(branchings_.size() - 1) * crew_.size]; }
    bool can_do(int place, Task task, Duration start) const;
    void push();
    void pop();
    bool start(Task task);
    void wait(int place);
    bool proceed();
    bool can_reach_load();
    bool advance_clock(Duration to);
    void release_successors(Task task, Duration now);
    void gather(int place, int peer_begin, int peer_end);
    void offer(int ready, int place);
    bool close();

    const Question& question_;
    const Line& line_;
    const Graph& graph_;
    Side from_;
    const Preferences& preferences_;
    RefutedStates& refuted_;
    Duration cycle_;

    // Of the station.
    Progress opened_;
    std::uint64_t serial_ = 0;
    int left_count_ = 0;
    Duration left_time_ = 0;
    std::array<Duration, 2> left_side_times_;
    std::vector<Word> possible_; // the tasks that could be here
    std::vector<Task> due_;      // those that cannot be later
    std::vector<Task> at_home_;  // those for which a later station is a move
    std::vector<Word> wanted_;   // those, and their predecessors
    Duration possible_time_ = 0;
    Duration shortest_ = 0;
    std::vector<Word> sums_; // of the possible tasks' times; empty where not worth having
    // By scaled room, the highest price of possible tasks that fit; empty without prices.
    std::vector<std::int32_t> best_prices_;
    int price_shift_ = 0;
    Weight left_price_ = 0;
    int first_ready_size_ = 0;

    // Of the crew.
    Crew crew_ = {0, 0};
    Noise noise_;
    Duration least_load_ = 0;
    Weight least_price_ = 0;
    std::array<Duration, 2> least_side_loads_;

    std::vector<Word> left_;
    std::vector<Branching> branchings_;
    std::vector<Operator> operators_;
    std::vector<Ready> ready_; // in the order of release, whether started since or not
    std::vector<Candidate> candidates_;
    std::vector<Task> committed_; // the station's tasks, and those that rules make it take as well
    std::vector<Word> is_committed_;
    StationUsage usage_;
    bool is_closed_ = false;
    Progress closed_;
    std::vector<Word> key_;
    std::vector<std::int64_t> figures_;
};

} // namespace taktline::scheduled

// The one routine under every native search: the loads that the next station can take.
#pragma once

#include <optional>
#include <span>

#include "bounds/feasibility.hpp"
#include "model/station_usage.hpp"
#include "model/sums.hpp"

namespace taktline {

struct Load {
    std::span<const Task> tasks;
    Cost cost;
    int operators;
};

// How far a partial balance has come, from the end where its search began.
struct Progress {
    Cost cost = 0; // of equipment, or in moves: made, or certain since a current station is closed
    Station used = 0;      // stations, each parallel operator counted as one
    Station positions = 0; // the same as `used`, without parallel operators
    Station extra = 0;     // the parallel operators beyond the first at each position

    Progress after(const Load& load) const {
        return {cost + load.cost, used + load.operators, positions + 1,
                extra + std::max(0, load.operators - 1)};
    }
};

// What a balance may use at most.
struct Target {
    static constexpr Station any = INT32_MAX;

    Station stations;
    Cost cost;
    Station extra = any;
    bool spare_is_extra = false; // the stations that are not used count as `extra` too

    bool is_met_by(const Progress& end) const {
        return end.used <= stations && end.cost <= cost &&
               end.extra + (spare_is_extra ? stations - end.used : 0) <= extra;
    }
};

// The station to fill. A U-line is always filled from the front, on both of its sides.
struct Opening {
    const Word* left = nullptr;            // the unassigned tasks
    std::array<const Word*, 2> ready = {}; // those that wait for no other, seen from each end
    Progress progress;
    Side side = front;
    int type = 0;
    Duration least_load = 0; // for one operator; it may be negative
    Task forced = no_task;   // a task that the load must have
};

class LoadVisitor {
  public:
    virtual void visit(const Load& load) = 0;

  protected:
    ~LoadVisitor() = default;
};

// Where a paused enumeration goes on. Empty at the start.
using Cursor = std::vector<std::int32_t>;

// Enumerates legal loads, leaving out only those that another load makes needless:
//  - a load that could take one more task, if taking it sooner can do no harm;
//  - a load in which a task could be swapped for one of its dominators.
// Nothing is allocated once the buffers have grown.
class Loads {
  public:
    static constexpr int every_branch = INT32_MAX;

    // Tasks are tried by falling `priorities`.
    Loads(const Feasibility& feasibility, const std::vector<double>& priorities);

    // Gathers the tasks that could be in the load. False if there is no legal load.
    bool open(const Opening& opening, Target target);

    // Visits loads from `cursor` on. True if none is left; false if `budget` ran out or `pause`
    // was called, and `cursor` then says where to go on. With a `fan`, only so many tasks are
    // tried for each place in the load after the first: that skips loads, and proves nothing.
    bool run(Cursor& cursor, Work budget, LoadVisitor& visitor, int fan = every_branch);

    // With parallel operators: the position left empty, if that is legal and may be of use.
    std::optional<Load> empty_position(const Opening& opening) const;

    void pause() { limit_ = 0; }
    void require_load(Duration least) { least_load_ = std::max(least_load_, least); }
    // Skips the loads whose tasks' `fees`, none of which is negative, sum to more than `most`.
    // Both of these hold until the next `open`.
    void limit_fees(float most) { most_fees_ = std::min(most_fees_, most); }

    std::vector<float> fees; // by task
    Work work = 0;

  private:
    static constexpr Work step_work = 5, branch_work = 20;
    static constexpr int room_classes = 64;

    // A task on one side of the station. Only on a U-line can a task have two, which are twins.
    struct Candidate {
        Duration time;
        Duration shortest_so_far; // among this and the earlier candidates
        Duration time_from;       // of this and the later candidates
        Duration must_time_from;  // of the musts among them
        Task task;
        float fee;
        Side side;
        int waiting;   // for so many other candidates
        int twin;      // or -1
        int next_must; // at or after this one
        int first_link, last_link;
        int first_dominator = -1, last_dominator; // listed when first needed
        Cost early;                               // the moves that loading it here adds
        Cost late;                                // the moves that not loading it here adds
        bool must;
        bool unruled;  // only its time counts
        bool harmless; // loading it never makes a balance worse, if it is legal at all
    };
    struct Dominator { // a candidate that could replace another
        Duration time;
        int position;
        Task task;
    };
    struct Masks { // of positions, for one candidate
        Word awaited, dominators;
        Word equals;                   // the earlier dominators of the same time
        std::array<int, 2> successors; // the first and the last
    };
    struct Flag { // unlike a `char`, it is known not to overlap the search's other fields
        bool is_set = false;
    };
    struct Slot { // a task's record for one side, valid while `stamp` is current
        std::uint32_t stamp = 0;
        int waiting, unseen, position;
        Duration chain;
    };

    bool is_within_reach(Task task, const Word* left) const;
    void gather();
    std::span<const Dominator> dominators_of(int position);
    bool mark_musts();
    void price_moves();
    void tabulate_sums();
    template <bool plain> bool descend(int from, Duration time, Duration least, float paid);
    int first_fitting(int from, Duration room) const;
    int next_open(int from, int end) const;
    template <bool plain> bool may_load(int position, Duration time) const;
    bool was_visited(int position);
    template <bool plain> bool pass_over(const Candidate& candidate, Duration& least) const;
    template <bool plain> void visit_if_needed(Duration time);
    template <bool plain> void load(int position, int direction);
    bool can_reach(int from, Duration low, Duration high) const;
    bool is_legal(const Candidate& candidate, Duration time) const;
    bool is_complete_and_maximal(Duration time) const;
    bool needs_all_operators(Duration time) const;
    bool is_spare(const Dominator& strong) const;
    template <bool plain> bool is_dominated(Duration idle);
    template <bool plain> bool has_equal_spare(int position);
    bool run_on_masks();
    bool descend_on_masks(Word ahead, Word spare, Word loaded, Duration time, Duration least,
                          float paid);
    void find_dominator_masks(int position);
    void visit_on_masks(Word spare, Word loaded, Duration idle);

    const Feasibility& feasibility_;
    const Constraints& constraints_;
    std::vector<int> rank_;
    std::vector<Task> ranked_;

    Opening opening_;
    Target target_{};
    Station number_ = 0;
    StationSize size_;
    int last_long_ = 0;  // the last candidate that needs all the operators, if one must be loaded
    int long_count_ = 0; // of those in the load
    std::vector<Candidate> candidates_;
    std::vector<int> links_;
    std::vector<Dominator> dominators_;
    std::array<std::vector<Slot>, 2> slots_;
    std::uint32_t stamp_ = 0;
    std::vector<Word> queue_;
    std::vector<Task> loose_musts_; // musts with twins, checked on the finished load

    std::vector<Word> open_;   // by position: the candidates that wait for nothing
    std::vector<Flag> loaded_; // by task
    std::vector<Task> tasks_;
    Cursor path_;
    Cost cost_ = 0;      // certain so far
    Cost late_cost_ = 0; // added unless more tasks whose current station this is get loaded
    Duration reserved_ = 0;
    int missing_ = 0;
    std::vector<int> group_counts_;
    std::vector<Duration> group_times_;
    StationUsage usage_;

    std::array<Masks, word_bits> masks_;
    std::array<Word, room_classes> fitting_; // by a room's leading bits: all that might fit it
    int room_shift_ = 0;
    Word musts_ = 0, compared_ = 0; // the latter have their `dominators` and `equals`

    std::vector<Word> sums_;
    int sum_words_ = 0; // 0 until the table is built
    Work tabulate_at_ = 0;

    Cursor* cursor_ = nullptr;
    LoadVisitor* visitor_ = nullptr;
    Duration least_load_ = 0;
    float most_fees_ = 0;
    Work limit_ = 0;
    int fan_ = every_branch;
    bool replaying_ = false;
};

inline bool Loads::can_reach(int from, Duration low, Duration high) const {
    const Candidate& rest = candidates_[from];
    low = std::max(low, rest.must_time_from);
    if (low > high || low > rest.time_from)
        return false;
    return !sum_words_ || low == 0 || reaches(&sums_[std::size_t(from) * sum_words_], low, high);
}

// The positions that are not yet filled, from the first to below the second.
std::pair<Station, Station> open_positions(const Feasibility& feasibility, Side side,
                                           const Progress& progress);

// Finds the tasks of `left` that wait for no other, seen from `side`.
void find_ready(const Graph& graph, const Word* left, Side side, Word* ready);

// The progress of the empty balance: current stations beyond the last one are moves already.
Progress initial_progress(const Feasibility& feasibility);

} // namespace taktline

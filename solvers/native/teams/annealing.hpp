// Simulated annealing that repairs a balance until it meets a target. The precedences always hold;
// overloads, broken rules and surplus moves have a penalty.
#pragma once

#include <optional>
#include <random>

#include "model/station_usage.hpp"
#include "teams/team.hpp"

namespace taktline::teams {

struct Cooling {
    double first, last; // temperatures, in cycle times
    Work work;          // that it takes from the first to the last
};

class Annealing {
  public:
    // `start` has a station for each task and a member for each station; its tasks are moved back
    // as far as the precedences require.
    Annealing(const Team& team, Target target, Staffing start, Cooling cooling, std::uint64_t seed);

    Work run(Work budget);
    // Goes on from where it is, for another cycle time or number of moves.
    void tighten(Target target);

    bool meets_target() const { return faults_ == 0 && moves_ <= target_.moves; }
    bool finished() const { return spent_ >= cooling_.work; }
    const Staffing& staffing() const { return at_; }

  private:
    Duration time(Member member, Task task) const {
        return std::min(team_.times[member][task], too_long_);
    }
    double cost(Duration load) const;
    int random(int count) { return int((random_() >> 32) * std::uint64_t(count) >> 32); }
    bool accepts(double rise);
    std::pair<Station, Station> window(Task task) const;
    void set_load(Station station, Duration load);
    void place(Task task, Station station);
    void unplace(Task task);
    void count_rules(Task task, int sign);
    double rule_cost() const;
    void try_tasks(Work& work);
    void try_members(Work& work);

    const Team& team_;
    Target target_;
    Cooling cooling_;
    std::mt19937_64 random_;
    Staffing at_;
    std::vector<Member> idle_; // the places without a station
    std::vector<std::vector<Task>> tasks_;
    std::vector<int> place_of_; // of each task in `tasks_`
    std::vector<Duration> loads_;
    std::vector<StationUsage> usage_;
    std::vector<double> excesses_; // of each station over its limits
    Duration too_long_;            // stands for every longer time, and for `cannot`
    double share_of_one_ = 1, temperature_ = 0;
    int faults_ = 0;    // stations beyond a limit or the cycle time, and tasks at a forbidden one
    double broken_ = 0; // those tasks, and the sum of `excesses_`
    int distance_ = 0;  // of those tasks from an allowed station
    Cost moves_;
    Work spent_ = 0;
};

} // namespace taktline::teams

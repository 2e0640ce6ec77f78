// A depth-first search over members and their loads, which remembers the states that failed.
#pragma once

#include <deque>
#include <optional>

#include "teams/loads.hpp"
#include "teams/remembered.hpp"

namespace taktline::teams {

class StationSearch {
  public:
    StationSearch(const Team& team, Target target, Side side);

    // Searches for about `budget`, and remembers no more states once it holds `memory` bytes.
    Work run(Work budget, std::size_t memory);
    // Starts again for a target that is nowhere looser. What failed before still fails.
    void tighten(Target target);

    const std::optional<Staffing>& found() const { return found_; }
    bool exhausted() const { return depth_ < 0 && !found_; }
    std::size_t bytes() const;

  private:
    struct Child {
        double demand;
        Member member;
        Cost moves;
        std::size_t state; // its place in `states`
    };
    // The first batch of children has the best loads of every member. Members who have more
    // loads follow, one after another.
    struct Level {
        explicit Level(Loads its_loads) : loads(std::move(its_loads)) {}

        Loads loads;
        std::vector<Word> state, states;
        std::vector<float> rates;
        Cost moves;
        std::vector<Child> children;
        std::size_t next_child = 0;
        std::vector<Member> members; // whose loads are to be listed, the next one last
        std::vector<Member> unfinished;
        bool listing = false, first_batch = true, started = false;
        int listed = 0; // of the loads of the member at hand
    };

    void enter(const Word* state, const float* rates, Cost moves, Work& work);
    void list(Level& level, Work& work, Work until);
    void finish(const Word* last, Member member);

    const Team& team_;
    Target target_;
    Side side_;
    std::optional<Estimate> estimate_;
    Remembered failed_;
    std::deque<Level> levels_;
    int depth_ = -1;
    std::vector<float> rates_;
    std::optional<Staffing> found_;
};

} // namespace taktline::teams

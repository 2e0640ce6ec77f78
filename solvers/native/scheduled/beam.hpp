// Beam search for scheduled stations.
#pragma once

#include <map>
#include <memory>

#include "scheduled/schedules.hpp"

namespace taktline::scheduled {

struct BeamSettings {
    Side from;
    int width;
    int dives;    // for each partial balance and crew; each gives at most one schedule
    int retreats; // the decisions that a dive may take back
    float noise;
    std::uint64_t seed;
    bool by_operators; // compare partial balances with as many operators, not as many stations
    // What each costs, in the unit of the tasks' weights.
    double station_price;
    double operator_price;
    double move_price;
};

// A resumable beam search. It keeps the partial balances with the least price of what they have
// used plus weight of the tasks that they leave, and extends each by short randomised searches.
class Beam {
  public:
    Beam(const Question& question, BeamSettings settings, std::vector<double> weights,
         Preferences preferences);
    Beam(const Beam&) = delete;

    // Searches for about `budget`, and returns the work done.
    Work run(Work budget);

    bool finished() const { return parents_.empty() && layers_.empty(); }
    // The cheapest balance so far; empty if there is none.
    std::vector<Placement> found() const;

  private:
    // The last station of a partial balance.
    struct Step {
        ~Step();

        std::shared_ptr<Step> before;
        std::vector<Placement> placements;
    };
    struct Node {
        std::vector<Word> left;
        std::uint64_t hash = 0;
        Progress progress;
        double weight = 0;
        double score = 0;
        std::shared_ptr<Step> step;
    };
    struct Layer {
        std::vector<Node> nodes;
        double cutoff = 1e300; // no higher score can be among the best
    };

    int layer_of(Progress progress) const {
        return settings_.by_operators ? progress.operators : progress.stations;
    }
    void take_next_layer();
    void dive(const Node& parent, Crew crew, int round);
    void keep(const Node& parent, bool is_complete);
    void trim(Layer& layer);

    const Question& question_;
    BeamSettings settings_;
    std::vector<double> weights_;
    Preferences preferences_;
    RefutedStates searched_; // so that dives do not repeat each other
    Schedules schedules_;
    std::map<int, Layer> layers_;
    std::vector<Node> parents_; // the best one last
    std::vector<Crew> crews_;   // of the last parent; empty until it is opened
    int dives_;                 // from each parent with each crew
    int dives_done_ = 0;        // from that parent
    std::uint64_t draws_ = 0;
    Node child_;
    std::vector<Placement> placements_; // of `child_`
    std::vector<Placement> tried_;
    Node best_;
};

} // namespace taktline::scheduled

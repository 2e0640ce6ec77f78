// A beam search over members and their loads, one station at a time.
#pragma once

#include <optional>

#include "teams/loads.hpp"
#include "teams/remembered.hpp"

namespace taktline::teams {

struct BeamSettings {
    Side side;
    int width;
    int members;        // the most that are tried at a station
    int loads;          // the most of one member
    Work load_work;     // the most for listing them
    double move_weight; // what a move adds to the demand by which partial balances are ranked
};

class Beam {
  public:
    Beam(const Team& team, Target target, BeamSettings settings);

    Work run(Work budget);
    const std::optional<Staffing>& found() const { return found_; }
    bool finished() const { return found_ || parents_.nodes.empty(); }
    // It finished without a balance and had dropped nothing for lack of room, so there is none.
    bool exhausted() const { return finished() && !found_ && !dropped_; }

  private:
    struct Node {
        double rank;
        Cost moves;
        int parent;
        Member member;
        int slot;      // of its state
        int rates = 0; // the slot of its rates among the children's
    };
    struct Layer {
        std::vector<Node> nodes;
        std::vector<Word> states;
    };

    void expand(Work& work);
    void keep_best(Layer& layer, std::size_t count, Work& work);
    void assess(Work& work);
    void next_layer(Work& work);
    void finish(Member member);
    const Word* state(const Layer& layer, const Node& node) const {
        return &layer.states[std::size_t(node.slot) * team_.state_words];
    }

    const Team& team_;
    Target target_;
    BeamSettings settings_;
    Estimate estimate_;
    Loads loads_;
    std::vector<Layer> history_;
    Layer parents_, children_, assessed_layer_;
    std::vector<float> parent_rates_, child_rates_;
    std::vector<Member> members_; // to try on the parent at hand, the next one last
    std::size_t opened_ = 0, assessed_ = 0;
    bool assessing_ = false, dropped_ = false;
    double cutoff_;
    Remembered seen_;
    std::optional<Staffing> found_;
};

} // namespace taktline::teams

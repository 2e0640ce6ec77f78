#include "teams/beam.hpp"

#include <limits>
#include <stdexcept>
#include <utility>

namespace taktline::teams {
namespace {

constexpr double no_cutoff = std::numeric_limits<double>::infinity();
// Children are ranked at their parent's rates first. So many times the width get rates of their
// own.
constexpr int shortlist = 4;
constexpr double crowding = 0.005;
constexpr Word hash_factor = 0x9e3779b97f4a7c15;

} // namespace

Beam::Beam(const Team& team, Target target, BeamSettings settings)
    : team_(team), target_(team.within_reach(target)), settings_(settings),
      estimate_(team, target.cycle_time), loads_(team, target_), cutoff_(no_cutoff), seen_(team) {
    if (settings_.width < 1)
        throw std::invalid_argument("a beam needs a width");
    Work work = 0;
    parents_.states = team.first_state();
    if (estimate_.of_line(target_.stations, parent_rates_, work) <= most_demand)
        parents_.nodes.push_back({0, team.first_moves(target_.stations), -1, -1, 0});
}

// Lists the loads of one member, or opens the next parent.
void Beam::expand(Work& work) {
    if (members_.empty()) {
        const Node& parent = parents_.nodes[opened_++];
        const Word* from = state(parents_, parent);
        const float* rates = &parent_rates_[std::size_t(parent.slot) * team_.members];
        const auto filled = Station(history_.size());
        estimate_.at(from, target_.stations - filled, rates, no_cutoff, work);
        loads_.open({from, rates, filled, parent.moves}, estimate_, settings_.side, work);
        for (Member member = 0; member < team_.members; ++member)
            if (team_.is_free(from, member))
                members_.push_back(member);
        std::ranges::sort(members_, {},
                          [&](Member m) { return std::pair(loads_.advantage(m), m); });
        if (int(members_.size()) > settings_.members) {
            members_.erase(members_.begin(), members_.end() - settings_.members);
            dropped_ = true;
        }
        return;
    }
    const Member member = members_.back();
    members_.pop_back();
    const int parent = int(opened_) - 1;
    const double for_moves = settings_.move_weight * double(parents_.nodes[parent].moves);
    loads_.start(member, work);
    const Work until = work + settings_.load_work + 2 * loads_.descent_work();
    for (int listed = 0; listed < settings_.loads; ++listed) {
        const auto status = loads_.next(std::min(most_demand, cutoff_ - for_moves), work, until);
        if (status == Loads::finished)
            return;
        if (status == Loads::paused)
            break;
        if (team_.is_complete(loads_.state()))
            return finish(member);
        const double rank = loads_.demand() + settings_.move_weight * double(loads_.moves());
        children_.nodes.push_back(
            {rank, loads_.moves(), parent, member, int(children_.nodes.size())});
        children_.states.insert(children_.states.end(), loads_.state(),
                                loads_.state() + team_.state_words);
        work += 30;
        if (const std::size_t kept = std::size_t(shortlist) * settings_.width;
            children_.nodes.size() == 2 * kept) {
            keep_best(children_, kept, work);
            cutoff_ = children_.nodes.back().rank;
        }
    }
    dropped_ = true;
}

// Leaves the best nodes, in order, with their states in that order too. Nodes with the same free
// members share the error of their estimates, so each counts for less than the one before it.
void Beam::keep_best(Layer& layer, std::size_t count, Work& work) {
    work += 100 * Work(layer.nodes.size());
    const auto order = [](const Node& node) { return std::pair(node.rank, node.slot); };
    std::ranges::sort(layer.nodes, {}, order);
    if (layer.nodes.size() > count) {
        std::vector<unsigned> alike(std::bit_ceil(4 * layer.nodes.size()));
        std::vector<std::pair<double, int>> merits;
        for (const Node& node : layer.nodes) {
            Word key = 0;
            for (int w = team_.graph.words; w < team_.state_words; ++w)
                key = (key ^ state(layer, node)[w]) * hash_factor;
            const int doublings = std::bit_width(++alike[key >> 32 & (alike.size() - 1)]);
            merits.emplace_back(node.rank + crowding * doublings, int(merits.size()));
        }
        std::ranges::nth_element(merits, merits.begin() + count);
        for (std::size_t index = count; index < merits.size(); ++index)
            layer.nodes[merits[index].second].slot = -1;
        std::erase_if(layer.nodes, [](const Node& node) { return node.slot < 0; });
        dropped_ = true;
    }
    std::vector<Word> states;
    states.reserve(layer.nodes.size() * team_.state_words);
    for (int slot = 0; Node& node : layer.nodes) {
        states.insert(states.end(), state(layer, node), state(layer, node) + team_.state_words);
        node.slot = slot++;
    }
    layer.states.swap(states);
}

// Gives one child its own rates and rank, unless a better child covers it.
void Beam::assess(Work& work) {
    Node node = children_.nodes[assessed_++];
    const Word* left = state(children_, node);
    if (seen_.covers(left, node.moves, work))
        return;
    const std::size_t members = team_.members, first = child_rates_.size();
    const float* rates = &parent_rates_[parents_.nodes[node.parent].slot * members];
    child_rates_.insert(child_rates_.end(), rates, rates + members);
    const Station stations = target_.stations - Station(history_.size()) - 1;
    const double demand =
        estimate_.improving(left, stations, &child_rates_[first], station_ascent, work);
    if (demand > most_demand)
        return child_rates_.resize(first);
    seen_.add(left, node.moves, work);
    node.rank = demand + settings_.move_weight * double(node.moves);
    node.rates = node.slot = int(assessed_layer_.nodes.size());
    assessed_layer_.nodes.push_back(node);
    assessed_layer_.states.insert(assessed_layer_.states.end(), left, left + team_.state_words);
}

void Beam::next_layer(Work& work) {
    keep_best(assessed_layer_, settings_.width, work);
    parent_rates_.clear();
    for (const Node& node : assessed_layer_.nodes) {
        const float* rates = &child_rates_[std::size_t(node.rates) * team_.members];
        parent_rates_.insert(parent_rates_.end(), rates, rates + team_.members);
    }
    assessed_layer_.nodes.shrink_to_fit();
    history_.push_back(std::exchange(parents_, std::exchange(assessed_layer_, {})));
    children_.nodes.clear();
    children_.states.clear();
    child_rates_.clear();
    seen_ = Remembered(team_);
    opened_ = assessed_ = 0;
    assessing_ = false;
    cutoff_ = no_cutoff;
    work += 1000;
}

void Beam::finish(Member member) {
    history_.push_back(parents_);
    std::vector<Step> steps(history_.size());
    const Word* next = loads_.state();
    int index = int(opened_) - 1;
    for (std::size_t depth = history_.size(); depth--;) {
        const Node& node = history_[depth].nodes[index];
        const Word* from = state(history_[depth], node);
        steps[depth] = {tasks_between(team_, from, next), member};
        next = from;
        member = node.member;
        index = node.parent;
    }
    found_ = staffing_of(team_, std::move(steps), settings_.side);
}

Work Beam::run(Work budget) {
    Work work = 0;
    while (work < budget && !finished()) {
        if (opened_ < parents_.nodes.size() || !members_.empty())
            expand(work);
        else if (!std::exchange(assessing_, true))
            keep_best(children_, std::size_t(shortlist) * settings_.width, work);
        else if (assessed_ < children_.nodes.size())
            assess(work);
        else
            next_layer(work);
    }
    return work;
}

} // namespace taktline::teams

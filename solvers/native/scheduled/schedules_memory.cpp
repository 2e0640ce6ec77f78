// Partial schedules that are no better than one that has been refuted.
#include "scheduled/schedules.hpp"

namespace taktline::scheduled {

namespace {

// The key is the unassigned tasks and two words more. Each operator has two figures after these.
constexpr int more_key_words = 2;
enum Figure { stations_used, operators_used, moves_made, clock_time, first_operator };

} // namespace

RefutedStates Schedules::table_for(const Line& line, std::size_t most_bytes) {
    return {line.constraints.graph.words + more_key_words, first_operator + 2 * line.crew,
            most_bytes};
}

std::uint64_t Schedules::describe() {
    // Where rules limit what may share a station, it matters which of the tasks are at this one.
    const Word station = !line_.rules.other_loads      ? serial_
                         : !line_.rules.fewer_stations ? Word(opened_.stations)
                                                       : 0;
    key_ = left_;
    key_.push_back(station);
    key_.push_back(Word(crew_.first) << 32 | Word(crew_.size));
    const Branching& branching = branchings_.back();
    figures_.resize(first_operator + 2 * line_.crew);
    figures_[stations_used] = opened_.stations;
    figures_[operators_used] = opened_.operators;
    figures_[moves_made] = branching.moves;
    figures_[clock_time] = branching.clock.value;
    for (int place = 0; place < crew_.size; ++place) {
        figures_[first_operator + 2 * place] = operators()[place].end.value;
        figures_[first_operator + 2 * place + 1] = operators()[place].task;
    }
    work += 70 + 3 * graph_.words;
    return hash_of(key_.data(), int(key_.size()));
}

// Whatever can follow the other state can follow the refuted one, if that has used no more, and
// each of its running tasks ends by the other's clock, or runs in the other too and ends no later.
bool Schedules::implies(RefutedStates::Figures refuted, RefutedStates::Figures other) const {
    for (int figure = 0; figure < first_operator; ++figure)
        if (refuted[figure] > other[figure])
            return false;
    for (int place = 0; place < crew_.size; ++place) {
        const RefutedStates::Figures running = refuted + first_operator + 2 * place;
        bool is_matched = running[0] <= other[clock_time];
        for (int peer = 0; peer < crew_.size && !is_matched; ++peer) {
            const RefutedStates::Figures theirs = other + first_operator + 2 * peer;
            is_matched = (peer == place || line_.rules.identical_operators) &&
                         theirs[1] == running[1] && theirs[0] >= running[0];
        }
        if (!is_matched)
            return false;
    }
    return true;
}

bool Schedules::is_refuted() {
    const std::uint64_t hash = describe();
    return refuted_.has(hash, key_.data(), [&](RefutedStates::Figures stored) {
        return implies(stored, figures_.data());
    });
}

void Schedules::remember() {
    const std::uint64_t hash = describe();
    refuted_.insert(hash, key_.data(), figures_.data(), [&](RefutedStates::Figures stored) {
        return implies(figures_.data(), stored);
    });
}

} // namespace taktline::scheduled

// A line whose stations have several operators on one workpiece, and its balances.
#pragma once

#include "model/constraints.hpp"

namespace taktline::scheduled {

// On a two-sided line, the operator that a task needs.
constexpr int left_operator = 0;
constexpr int right_operator = 1;
constexpr int any_operator = -1;

// The pruning rules that the searches may use. `pruning.py` says why and where each is valid.
struct Rules {
    bool idle_gaps = false;
    bool maximal_loads = false;
    bool identical_operators = false;
    bool fewer_stations = false;
    bool other_loads = false;
};

struct Line {
    bool two_sided() const { return !sides.empty(); }
    int operator_of(Task task) const { return sides.empty() ? any_operator : sides[task]; }

    const Constraints& constraints;
    int crew;               // the most operators at a station
    std::vector<int> sides; // for each task; empty unless the line is two-sided
    Rules rules;
};

// What a balance may use at most. The cycle time of all operators together is below 2^61.
struct Limits {
    Duration cycle;
    Station stations;
    int operators;
    int moves;
};

// What a partial balance has used. Its moves include those that have become certain.
struct Progress {
    Station stations = 0;
    int operators = 0;
    int moves = 0;
};

// The operators of one station, by their consecutive numbers.
struct Crew {
    int first;
    int size;
};

struct Placement {
    Task task;
    Station station;
    int by; // the operator
    Duration start;
};

// A well-mixed number for each value, for hashes and for random draws.
constexpr std::uint64_t scrambled(std::uint64_t value) {
    value = (value + 1) * 0x9e3779b97f4a7c15;
    value = (value ^ value >> 32) * 0xd6e8feb86659fd93;
    return value ^ value >> 29;
}

inline std::uint64_t hash_of(const Word* set, int words) {
    std::uint64_t hash = 0;
    for (int w = 0; w < words; ++w)
        hash = scrambled(hash ^ set[w]);
    return hash;
}

} // namespace taktline::scheduled

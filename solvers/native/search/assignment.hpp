// The direction of a search, and the assignment that it finds.
#pragma once

#include <span>

#include "search/loads.hpp"

namespace taktline {

enum class Direction { forward, backward };

// The end from which stations are filled. A U-line has only one. So has a line with parallel
// operators whose positions matter, since their number is open.
inline Side side_of(Direction direction, const Constraints& constraints) {
    const bool one_end =
        constraints.u_shaped || (constraints.parallel.most && constraints.positional);
    return one_end || direction == Direction::forward ? front : back;
}

// The stations of a finished search.
struct Assignment {
    std::vector<Station> stations; // by task
    std::vector<int> equipment;    // by station
    Station station_count = 0;
    Cost cost = 0;
    Station extra = 0;

    Assignment() = default;
    Assignment(const Feasibility& feasibility, Side side, const Progress& end)
        : stations(feasibility.graph.size), cost(end.cost), extra(end.extra) {
        // Numbered stations stay where they are, with any gap in the middle left empty.
        const bool numbered = feasibility.constraints.positional && side == back;
        station_count = numbered ? feasibility.positions : end.positions;
        equipment.resize(station_count);
    }

    // Records the station that was filled after `used` other positions.
    void record(Station used, Side side, int type, std::span<const Task> tasks) {
        const Station station = side == front ? used : station_count - 1 - used;
        assert(0 <= station && station < station_count);
        equipment[station] = type;
        for (Task task : tasks)
            stations[task] = station;
    }
};

// The key of a set of tasks is the exclusive or of its tasks' keys.
inline std::uint64_t key_of(std::uint64_t number) {
    number = (number + 1) * 0x9E3779B97F4A7C15;
    number = (number ^ number >> 32) * 0xD6E8FEB86659FD93;
    return number ^ number >> 32;
}

} // namespace taktline

// What the searches have in common: the way they go, and what they come back with.
#pragma once

#include <span>

#include "loads.hpp"

namespace taktline {

enum class Direction { forward, backward };

// The end from which stations are filled. A U-line has only one.
inline Side side_of(Direction direction, const Shop& shop) {
    return shop.u_shaped || direction == Direction::forward ? front : back;
}

// The stations of a finished search.
struct Assignment {
    std::vector<Station> stations; // by task
    std::vector<int> tools;        // by station
    Station station_count = 0;
    Cost cost = 0;

    Assignment() = default;
    Assignment(const Takt& takt, const Progress& end) : stations(takt.graph.size), cost(end.cost) {
        // Numbered stations stay where they are, with any gap in the middle left empty.
        const bool numbered = takt.shop.positional && end.used[back] > 0;
        station_count = numbered ? takt.stations : end.depth();
        tools.resize(station_count);
    }

    // Records the station that was filled after `before`.
    void record(const Progress& before, Side side, int tool, std::span<const Task> tasks) {
        const Station used = before.used[side];
        const Station station = side == front ? used : station_count - 1 - used;
        tools[station] = tool;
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

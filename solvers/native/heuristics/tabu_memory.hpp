// What a tabu search remembers: the stations that tasks left lately, and those they keep to.
#pragma once

#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "model/units.hpp"

namespace taktline {

using Iteration = std::int64_t;

enum class TabuLength { f7, f15, s15, dtl };

// A first-in, first-out list of the pairs (task, station) that a move may not bring about.
class TabuList {
  public:
    TabuList(int tasks, Station stations, TabuLength policy, bool moving_gap, Iteration iterations);

    void add(Task task, Station station);
    bool forbids(Task task, Station station) const;
    // False if the list was empty.
    bool free_oldest();
    // Moves the gap and varies the length. Call it after each iteration.
    void advance(Iteration iteration, bool improved, std::mt19937_64& random);

  private:
    using Stamp = std::int64_t; // how many pairs had been added before
    struct Entry {
        Station station;
        Stamp stamp;
    };

    Iteration patience(Iteration iteration) const;

    TabuLength policy_;
    bool moving_gap_;
    Iteration iterations_;
    int length_;
    int gap_ = 0;
    Iteration next_change_;
    Stamp added_ = 0;
    Stamp oldest_ = 0;
    std::vector<std::vector<Entry>> entries_; // by task
};

// Five equal phases. The second holds tasks at the station where they have mostly been, and the
// fourth keeps them out of it.
class FrequencyMemory {
  public:
    FrequencyMemory(int tasks, Iteration iterations);

    void leave(Task task, Station station, Iteration iteration);
    void advance(Iteration iteration, const std::vector<Station>& stations);
    bool forbids(Task task, Station from, Station to, Iteration iteration) const;
    // Ends this phase's bans.
    void lift() { banning_ = false; }

  private:
    struct Habit {
        Station station = 0;
        Iteration until = 0;
    };

    Iteration& stay(Task task, Station station);

    Iteration phase_length_;
    bool banning_ = false;
    bool holding_ = false;
    std::vector<Iteration> arrived_;
    std::vector<std::vector<std::pair<Station, Iteration>>> stays_; // by task
    std::vector<Habit> habits_;
};

} // namespace taktline

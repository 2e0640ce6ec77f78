// How soon each task can start, counted from one end of the line.
#pragma once

#include "scheduled/line.hpp"

namespace taktline::scheduled {

// The line is seen as one timeline, cut into cycles that no task may straddle, on which `crew`
// tasks can run at once. A time is the cycles of the stations before, plus the time in its own.
struct Windows {
    // Without `tighten` only what costs linear time is derived.
    Windows(const Line& line, const Limits& limits, Side from, bool tighten);

    std::vector<Station> station; // the stations before a task's own; the limit if there is none
    std::vector<Duration> start;
    // Of the time that all operator places have before `idle_until`, `idle` cannot be used.
    Duration idle = 0;
    Duration idle_until = 0;
    // No balance has done all tasks sooner.
    Duration end = 0;
    Work work = 0;
};

} // namespace taktline::scheduled

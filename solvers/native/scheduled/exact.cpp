#include "scheduled/exact.hpp"

#include <utility>

namespace taktline::scheduled {

namespace {

using Figures = std::array<std::int64_t, 3>;

Figures figures_of(Progress progress) {
    return {progress.stations, progress.operators, progress.moves};
}

bool uses_no_more(RefutedStates::Figures one, RefutedStates::Figures other) {
    return std::equal(one, one + std::tuple_size_v<Figures>, other, std::less_equal{});
}

} // namespace

Exact::Exact(const Question& question, Side from, Preferences preferences, std::size_t most_bytes)
    : question_(question), from_(from), preferences_(std::move(preferences)),
      between_stations_(question.graph.words + 1, std::tuple_size_v<Figures>, most_bytes / 2),
      within_stations_(Schedules::table_for(question.line, most_bytes / 2)) {
    if (!question.refuted)
        descend(all_tasks_set(question.graph.size).data(), question.start);
}

Work Exact::run(Work budget) {
    while (depth_ > 0 && found_.empty() && work_ < budget) {
        Level& level = levels_[depth_ - 1];
        Schedules& schedules = level.schedules;
        const Schedules::Result result = schedules.next(budget - work_);
        if (result == Schedules::Result::exhausted && level.crews.empty()) {
            retreat();
        } else if (result == Schedules::Result::exhausted) {
            schedules.staff(level.crews.back());
            level.crews.pop_back();
        } else if (result == Schedules::Result::found && schedules.is_complete()) {
            for (std::size_t index = 0; index < depth_; ++index)
                levels_[index].schedules.append_placements(found_);
        } else if (result == Schedules::Result::found) {
            descend(schedules.left(), schedules.progress());
        }
        work_ += std::exchange(schedules.work, 0);
    }
    return std::exchange(work_, 0);
}

void Exact::descend(const Word* left, Progress progress) {
    const int words = question_.graph.words;
    key_.assign(left, left + words);
    key_.push_back(question_.line.rules.fewer_stations ? 0 : progress.stations);
    const Figures figures = figures_of(progress);
    work_ += 100 + 3 * words;
    if (between_stations_.has(hash_of(key_.data(), words + 1), key_.data(),
                              [&](auto stored) { return uses_no_more(stored, figures.data()); }))
        return;
    work_ += 5 * question_.graph.size;
    if (!question_.admits(from_, left, progress))
        return;
    if (depth_ == levels_.size())
        levels_.emplace_back(Schedules(question_, from_, preferences_, within_stations_));
    Level& level = levels_[depth_++];
    level.key = key_;
    level.progress = progress;
    level.crews = question_.crews(progress);
    std::ranges::reverse(level.crews);
    level.schedules.open(left, progress, ++serial_);
}

void Exact::retreat() {
    const Level& level = levels_[--depth_];
    const Figures figures = figures_of(level.progress);
    between_stations_.insert(hash_of(level.key.data(), int(level.key.size())), level.key.data(),
                             figures.data(),
                             [&](auto stored) { return uses_no_more(figures.data(), stored); });
    work_ += 100;
}

} // namespace taktline::scheduled

#include "scheduled/beam.hpp"

#include <numeric>
#include <utility>

namespace taktline::scheduled {

namespace {

constexpr std::size_t searched_bytes = 1 << 20;
constexpr int patience = 3; // a dive that has no schedule yet may retreat so many times as often
constexpr std::array<float, 6> reluctances = {1, 0.95f, 1, 0.7f, 0.9f, 0};

// The most promising crews, and of the other large ones only those of 4, 8, 16 ... operators.
std::vector<Crew> some_of(std::vector<Crew> crews) {
    const auto is_skipped = [](Crew crew) {
        return crew.size > 3 && !std::has_single_bit(unsigned(crew.size));
    };
    const auto others = crews.begin() + std::min<std::size_t>(2, crews.size());
    crews.erase(std::remove_if(others, crews.end(), is_skipped), crews.end());
    return crews;
}

} // namespace

// A loop, because a long line would overflow the stack.
Beam::Step::~Step() {
    while (before && before.use_count() == 1)
        before = std::exchange(before->before, nullptr);
}

Beam::Beam(const Question& question, BeamSettings settings, std::vector<double> weights,
           Preferences preferences)
    : question_(question), settings_(settings), weights_(std::move(weights)),
      preferences_(std::move(preferences)),
      searched_(Schedules::table_for(question.line, searched_bytes)),
      schedules_(question, settings.from, preferences_, searched_), draws_(settings.seed << 32) {
    assert(!settings.by_operators || !question.line.constraints.positional);
    if (question.refuted)
        return;
    Node& root = parents_.emplace_back();
    dives_ = settings.dives * settings.width;
    root.left = all_tasks_set(question.graph.size);
    root.progress = question.start;
    root.weight = std::accumulate(weights_.begin(), weights_.end(), 0.0);
}

Work Beam::run(Work budget) {
    while (!finished() && schedules_.work < budget) {
        if (parents_.empty()) {
            take_next_layer();
            continue;
        }
        const Node& parent = parents_.back();
        if (crews_.empty()) {
            crews_ = some_of(question_.crews(parent.progress));
            schedules_.open(parent.left.data(), parent.progress, ++draws_);
            schedules_.thin_out();
            dives_done_ = 0;
        }
        dive(parent, crews_[dives_done_ / dives_], dives_done_ % dives_);
        if (++dives_done_ == dives_ * int(crews_.size())) {
            crews_.clear();
            parents_.pop_back();
        }
    }
    return std::exchange(schedules_.work, 0);
}

void Beam::take_next_layer() {
    const auto next = layers_.begin();
    // Only fewer moves can make up for a longer line.
    if (best_.step && settings_.move_price == 0 && next->first + 1 >= layer_of(best_.progress))
        return layers_.clear();
    trim(next->second);
    parents_ = std::move(next->second.nodes);
    std::ranges::reverse(parents_);
    // Where few partial balances survive, the next station is hard, and each gets more dives.
    dives_ = settings_.dives * settings_.width / int(parents_.size());
    layers_.erase(next);
}

void Beam::dive(const Node& parent, Crew crew, int round) {
    const float size = settings_.noise * (round == 0 ? 0.1f : 1);
    const float reluctance = reluctances[round % reluctances.size()];
    schedules_.staff(crew, {scrambled(++draws_), size, reluctance});
    std::int64_t until = schedules_.retreats + patience * settings_.retreats;
    bool has_child = false, is_complete = false, is_last = false;
    while (!is_complete && schedules_.next(INT64_MAX, until) == Schedules::Result::found) {
        tried_.clear();
        schedules_.append_placements(tried_);
        schedules_.work += 50 + 10 * Work(tried_.size());
        const Progress progress = schedules_.progress();
        double weight = parent.weight;
        for (const Placement& placement : tried_)
            weight -= weights_[placement.task];
        int moves = progress.moves;
        if (settings_.move_price > 0) {
            moves += question_.further_moves(settings_.from, schedules_.left(), progress.stations);
            schedules_.work += 6 * question_.graph.size;
        }
        const double score = weight + settings_.station_price * progress.stations +
                             settings_.operator_price * progress.operators +
                             settings_.move_price * moves;
        is_complete = schedules_.is_complete();
        if (has_child && score >= child_.score && !is_complete)
            continue;
        schedules_.work += 5 * question_.graph.size;
        if (!is_complete && !question_.admits(settings_.from, schedules_.left(), progress))
            continue;
        if (!has_child)
            until = std::min(until, schedules_.retreats + settings_.retreats);
        has_child = true;
        child_.left.assign(schedules_.left(), schedules_.left() + question_.graph.words);
        child_.progress = progress;
        child_.weight = weight;
        child_.score = score;
        placements_.swap(tried_);
        is_last = schedules_.has_all_it_can() && progress.moves == parent.progress.moves;
        if (is_last || schedules_.load() == crew.size * question_.limits.cycle)
            break;
        if (!question_.line.constraints.counts_moves)
            schedules_.require_load(schedules_.load() + 1);
    }
    if (has_child)
        keep(parent, is_complete);
    else
        is_last = schedules_.is_exhausted() &&
                  (reluctance == 0 || !question_.line.constraints.counts_moves);
    if (is_last)
        dives_done_ += dives_ - 1 - round; // This crew has nothing more to give.
}

void Beam::keep(const Node& parent, bool is_complete) {
    Layer* layer = is_complete ? nullptr : &layers_[layer_of(child_.progress)];
    if (layer ? child_.score >= layer->cutoff : best_.step && child_.score >= best_.score)
        return;
    Node& node = layer ? layer->nodes.emplace_back() : best_;
    node = child_;
    node.hash = hash_of(node.left.data(), question_.graph.words);
    node.step = std::make_shared<Step>(parent.step, placements_);
    schedules_.work += 400;
    if (layer && int(layer->nodes.size()) >= 2 * settings_.width)
        trim(*layer);
}

void Beam::trim(Layer& layer) {
    auto& nodes = layer.nodes;
    schedules_.work += 200 * Work(nodes.size());
    std::ranges::stable_sort(nodes, {},
                             [](const Node& node) { return std::pair(node.hash, node.score); });
    nodes.erase(std::ranges::unique(nodes, {}, &Node::hash).begin(), nodes.end());
    std::ranges::stable_sort(nodes, {}, &Node::score);
    if (int(nodes.size()) >= settings_.width) {
        nodes.resize(settings_.width);
        layer.cutoff = nodes.back().score;
    }
}

std::vector<Placement> Beam::found() const {
    std::vector<Placement> all;
    for (const Step* step = best_.step.get(); step; step = step->before.get())
        all.insert(all.end(), step->placements.begin(), step->placements.end());
    return all;
}

} // namespace taktline::scheduled

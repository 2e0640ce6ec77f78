#include "search/exact.hpp"

#include <stdexcept>

namespace taktline {

namespace {

// An instalment of one node's loads. Each is twice as large as the one before.
constexpr Work first_instalment_work = 30'000;
constexpr std::size_t first_instalment_children = 48;
constexpr int most_doublings = 5;
constexpr std::size_t paused_overhead = 128; // bytes of a map entry

constexpr Work relaxation_work = 4'000'000; // the most for one node

std::vector<double> longest_first(const Feasibility& feasibility) {
    return std::vector<double>(feasibility.times.begin(), feasibility.times.end());
}

} // namespace

Exact::Exact(Feasibility& feasibility, Target target, Direction direction,
             std::vector<double> weights, double cost_weight, CostBound cost_bound, bool learning)
    : feasibility_(feasibility), target_{feasibility.stations, target.cost}, direction_(direction),
      weights_(std::move(weights)), cost_weight_(cost_weight), words_(feasibility.graph.words),
      loads_(feasibility, longest_first(feasibility)), bounds_(feasibility, std::move(cost_bound)),
      table_(words_), ready_(2 * words_), learning_(learning) {
    tighten(target);
    weights_.resize(feasibility.graph.size);
    if (feasibility.bound > target.stations)
        return;
    const std::vector<Word> all = all_tasks_set(feasibility.graph.size);
    enqueue(table_.push({initial_progress(feasibility), no_node, 0, 0, false}, all.data()), 0);
    remembered_ = 1;
}

void Exact::tighten(Target target) {
    if (target.stations > target_.stations || target.cost > target_.cost ||
        (feasibility_.constraints.positional && target.stations != target_.stations))
        throw std::invalid_argument("this search cannot take that target");
    target_ = target;
}

std::size_t Exact::bytes() const { return table_.bytes() + open_bytes_ + paused_bytes_; }

Work Exact::run(Work budget, std::size_t memory) {
    memory_ = memory;
    found_.reset();
    while (!exhausted() && !found_ && spent() < budget) {
        const Work before = spent();
        step();
        learning_credit_ += Work(double(spent() - before) * (0.03 + learning_yield_));
    }
    const Work done = spent();
    work_ = loads_.work = bounds_.work = 0;
    return done;
}

void Exact::enqueue(NodeId id, float rank) {
    const std::size_t depth = table_[id].progress.depth();
    if (depth >= open_.size())
        open_.resize(depth + 1);
    auto& heap = open_[depth];
    const std::size_t capacity = heap.capacity();
    heap.push_back({rank, id});
    std::push_heap(heap.begin(), heap.end());
    open_bytes_ += sizeof(Open) * (heap.capacity() - capacity);
    ++open_count_;
}

void Exact::step() {
    work_ += 20;
    if (table_.size() > remembered_) {
        const NodeId top = table_.size() - 1;
        return table_[top].closed ? table_.pop() : expand(top);
    }
    full_ = bytes() >= memory_ || table_.size() > no_node / 2;
    while (depth_ >= open_.size() || open_[depth_].empty())
        depth_ = depth_ < open_.size() ? depth_ + 1 : 0;
    auto& heap = open_[depth_];
    std::pop_heap(heap.begin(), heap.end());
    const Open taken = heap.back();
    heap.pop_back();
    --open_count_;
    work_ += 100;
    if (table_[taken.node].closed)
        return;
    ++depth_;
    expand(taken.node);
    if (!table_[taken.node].closed)
        enqueue(taken.node, taken.rank);
}

// Sets up `opening_`, and says whether the bounds allow the node.
bool Exact::prepare(Node& node) {
    const Constraints& constraints = feasibility_.constraints;
    opening_ = {node.left(), {&ready_[0], &ready_[words_]}, node.progress};
    if (!bounds_.admits(opening_, target_) || (node.rounds == 0 && relaxation_refutes(node)))
        return false;
    opening_.side = side_of(direction_, constraints);
    for (Side side : {front, back})
        if (constraints.u_shaped || side == opening_.side)
            find_ready(feasibility_.graph, node.left(), side, &ready_[side * words_]);
    opening_.forced = bounds_.forced_task(opening_, opening_.side);

    key_ = 0, weight_left_ = 0, tasks_left_ = 0;
    for_each(node.left(), words_, [&](Task task) {
        key_ ^= key_of(task);
        weight_left_ += weights_[task];
        ++tasks_left_;
    });
    work_ += 50 + 5 * tasks_left_;
    return true;
}

// The dearest bound, tried for as large a share of the work as it earns. What refutes one node
// is kept as a measure, which then rejects similar nodes cheaply.
bool Exact::relaxation_refutes(const Node& node) {
    if (!learning_ || learning_credit_ < 0)
        return false;
    const Station stations = target_.stations - node.progress.depth();
    Relaxation relaxation(feasibility_, opening_.left, Relaxation::suits_tasks(feasibility_));
    Work done = relaxation.run(relaxation_work, stations);
    bool refuted = false;
    if (relaxation.value() > stations) {
        const Measure measure = relaxation.measure(done);
        Weight weight = 0;
        for_each(opening_.left, words_,
                 [&](Task task) { weight += Weight(measure.weights[task]); });
        refuted = weight > stations * measure.capacity;
        if (refuted)
            feasibility_.add_measure(measure);
    }
    learning_yield_ += (0.8 * refuted - learning_yield_) / 16;
    learning_credit_ = std::min<Work>(learning_credit_, 0) - Work(done * (1.03 + learning_yield_));
    work_ += done;
    return refuted;
}

void Exact::expand(NodeId id) {
    Node& node = table_[id];
    assert(!node.closed && paused_.contains(id) == (node.rounds > 0));
    current_ = id;
    Paused progress{0, {}};
    if (node.rounds) {
        progress = std::move(paused_.extract(id).mapped());
        paused_bytes_ -= paused_overhead + sizeof(std::int32_t) * progress.cursor.size();
    }
    node.closed = true;
    if (!prepare(node))
        return;
    ++expanded_;

    const int doublings = full_ ? 0 : node.rounds;
    child_limit_ = first_instalment_children << doublings;
    for (; progress.type < feasibility_.constraints.type_count();
         ++progress.type, progress.cursor.clear()) {
        opening_.type = progress.type;
        if (loads_.open(opening_, target_) &&
            !loads_.run(progress.cursor, first_instalment_work << doublings, *this)) {
            node.closed = false;
            node.rounds = std::min(node.rounds + 1, most_doublings);
            paused_bytes_ += paused_overhead + sizeof(std::int32_t) * progress.cursor.size();
            paused_.emplace(id, std::move(progress));
            break;
        }
    }
    keep_children();
}

void Exact::visit(const Load& load) {
    if (!bounds_.passes(load))
        return;
    Child child{key_, opening_.progress, 0, opening_.type};
    ++child.progress.used[opening_.side];
    child.progress.cost += load.cost;
    if (int(load.tasks.size()) == tasks_left_)
        return finish(child.progress, load);

    child_sets_.insert(child_sets_.end(), opening_.left, opening_.left + words_);
    Word* left = &child_sets_[children_.size() * words_];
    double rank = weight_left_ + cost_weight_ * double(child.progress.cost);
    for (Task task : load.tasks) {
        remove(left, task);
        child.key ^= key_of(task);
        rank -= weights_[task];
    }
    if (!feasibility_.constraints.pruning.fewer_stations) {
        const auto& used = child.progress.used;
        child.key ^= key_of(std::uint64_t(used[front] + 1) << 40 | std::uint64_t(used[back]) << 20);
        if (feasibility_.constraints.counts_moves)
            rank += cost_weight_ * double(bounds_.forced_moves(left, child.progress));
    }
    child.rank = float(rank);
    table_.prefetch(child.key);
    children_.push_back(child);
    loads_.work += 70 + 3 * words_;
    if (children_.size() >= child_limit_)
        loads_.pause();
}

// Of two ways to the same tasks, the one with more stations or more cost is needless. Where
// station numbers matter, only ways that fill the same stations compare.
void Exact::keep_children() {
    const Constraints& constraints = feasibility_.constraints;
    for (std::size_t index = 0; index < children_.size(); ++index) {
        const Child& child = children_[index];
        const Word* left = &child_sets_[index * words_];
        auto& entry = table_.find(child.key, left, [&](const Node& known) {
            return constraints.pruning.fewer_stations || known.progress.used == child.progress.used;
        });
        if (entry.node != no_node) {
            Node& known = table_[entry.node];
            const bool no_better =
                !constraints.pruning.fewer_stations || !constraints.equipment.empty()
                    ? known.progress.cost <= child.progress.cost
                    : known.progress.depth() <= child.progress.depth();
            if (no_better)
                continue;
            known.closed = known.closed || (!full_ && known.rounds == 0);
        }
        const Node node{child.progress, current_, std::uint16_t(child.type), 0, false};
        const NodeId id = table_.push(node, left);
        work_ += 60;
        if (!full_) {
            table_.remember(entry, child.key, id);
            enqueue(id, child.rank);
            remembered_ = table_.size();
        }
    }
    children_.clear();
    child_sets_.clear();
}

void Exact::finish(const Progress& end, const Load& load) {
    assert(end.depth() <= target_.stations && end.cost <= target_.cost);
    if (found_ && found_->cost <= end.cost)
        return;
    Assignment& assignment = found_.emplace(feasibility_, end);
    assignment.record(opening_.progress, opening_.side, opening_.type, load.tasks);
    std::vector<Task> tasks;
    for (Node* node = &table_[current_]; node->parent != no_node; node = &table_[node->parent]) {
        Node& parent = table_[node->parent];
        tasks.clear();
        for_each_in(
            words_, [&](int w) { return parent.left()[w] & ~node->left()[w]; },
            [&](Task task) { tasks.push_back(task); });
        const Side side = Side(node->progress.used[back] > parent.progress.used[back]);
        assignment.record(parent.progress, side, node->type, tasks);
    }
}

} // namespace taktline

#include "search/minor_search.hpp"

#include <algorithm>
#include <cstdio>
#include <iterator>
#include <numeric>

#include "base/elimination.hpp"
#include "search/branch_moves.hpp"
#include "search/tuning.hpp"

namespace tw {
TUNE(TR, 0);
TUNE(FRESH, 0);
TUNE(DENSE, 1);
TUNE(KICK, 0.2);
TUNE(NOISE, 0.3);
TUNE(EARLY, 0);
namespace {

Order by_number(int vertex_count) {
  Order order(vertex_count);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

}  // namespace

MinorSearch::MinorSearch(const Graph& base, int width, std::uint64_t seed,
                         const SearchSettings& settings)
    : base_(base), width_(width), settings_(settings), random_(seed), stack_(base) {}

const Kernels& MinorSearch::kernels(const Graph& graph) const {
  return kernels_for(graph.size(), settings_.kernels);
}

Quotient MinorSearch::at(int depth, Meter& meter) const {
  meter.spend(20 * base_.size() + 20 * base_.edge_count());
  return stack_.at(depth);
}

Verdict MinorSearch::run(std::int64_t work, Meter& meter) {
  for (const std::int64_t end = meter.work() + work; !obstruction_;) {
    if (fitting_ && fitting_->depth == 0) return Verdict::kYes;
    if (meter.work() >= end || candidate_) return Verdict::kUnknown;
    if (fitting_)
      climb(meter);
    else if (suspects_.empty())
      start_over(meter);
    else
      descend(meter);
  }
  return Verdict::kNo;
}

void MinorSearch::raise(int width) {
  if (FRESH) stack_.truncate(0);
  width_ = width;
  suspects_.clear();
  spared_.clear();
  fitting_.reset();
  obstruction_.reset();
  candidate_.reset();
  savings_ = attempt_ = 0;
  dives_ = 0;
}

void MinorSearch::distrust() { effort_ *= tuning::kEffortGrowth; }

int MinorSearch::extend(const Quotient& top, ContractionPlan plan, Meter& meter) {
  plan.width = width_;
  plan.seed = random_.next();
  plan.noise = dives_ ? NOISE : 0.01;
  for (const Spared& spared : spared_) {
    const int u = top.part[spared.edge.first], v = top.part[spared.edge.second];
    if (u != v) plan.spared.emplace_back(u, v);
  }
  const std::vector<Contraction> steps = kernels(top.graph).contract(top.graph, plan, meter);
  stack_.push(top, steps);
  return static_cast<int>(steps.size());
}

// Contracts to at most width + 1 vertices, where any order fits.
void MinorSearch::start_over(Meter& meter) {
  extend(at(stack_.depth(), meter), {.steps = base_.size()}, meter);
  fitting_ = {stack_.depth(), at(stack_.depth(), meter).leader};
  stride_ = 2;
}

void MinorSearch::climb(Meter& meter) {
  const int ceiling = suspects_.empty() ? 0 : suspects_.back().depth;
  int depth = fitting_->depth, unsafe = 0, last_unsafe = -1;
  for (; depth > ceiling && unsafe < stride_; --depth)
    if (!stack_.step(depth - 1).safe) ++unsafe, last_unsafe = depth - 1;
  if (unsafe == 0) return accept(depth, stack_.lift(fitting_->order, fitting_->depth, depth));

  depth = last_unsafe;
  const Quotient minor = at(depth, meter);
  const Order lifted = minor.from_base(stack_.lift(fitting_->order, fitting_->depth, depth));
  const bool again = !suspects_.empty() && depth == ceiling;
  if (test(minor, depth, lifted, again ? tuning::kRetestShare : 1, meter)) {
    stride_ = std::min(2 * stride_, 1 + static_cast<int>(minor.graph.size() * tuning::kLongestStride));
  } else if (unsafe > 1) {
    stride_ = unsafe / 2;
  } else if (!obstruction_) {
    spared_.push_back({{stack_.step(depth).from, stack_.step(depth).into}, depth});
    spare_critical_edges(minor, depth, lifted);
    stack_.truncate(depth);
    fitting_.reset();
  }
}

void MinorSearch::descend(Meter& meter) {
  const Quotient top = at(stack_.depth(), meter);
  if (!extend(top, {.steps = stride_}, meter)) return reach_bottom(top, meter);
  const Quotient minor = at(stack_.depth(), meter);
  const bool fits = test(minor, stack_.depth(), minor.from_base(suspects_.back().order), 1, meter);
  stride_ = fits ? std::max(1, stride_ / 2) : 2 * stride_;
}

void MinorSearch::reach_bottom(const Quotient& minor, Meter& meter) {
  if (TR) printf("   k=%d bottom n=%d m=%zu effort=%.1f t=%.3f\n", width_, minor.graph.size(), minor.graph.edge_count(), effort_, meter.work() / 1e9);
  attempt_ = std::max(attempt_ / 4, savings_);
  if (try_to_decide(minor, stack_.depth(), meter) != Verdict::kUnknown) return;
  candidate_ = minor;
}

void MinorSearch::restart_at(const std::vector<int>& start, Meter& meter) {
  ++dives_;
  Order hint = suspects_.empty() ? by_number(base_.size()) : stack_.lift(suspects_.back().order, suspects_.back().depth, 0);
  std::vector<int> part = start;
  if (DENSE) gain_edges(base_, part, random_, meter);
  suspects_.clear();
  spared_.clear();
  fitting_.reset();
  stack_.truncate(0);
  split_some(base_, part, KICK * random_.unit() * 2, random_);
  if (DENSE) gain_edges(base_, part, random_, meter);
  extend(at(0, meter), {.steps = base_.size(), .labels = part}, meter);
  const Quotient minor = at(stack_.depth(), meter);
  if (TR) printf("   restart n=%d m=%zu\n", minor.graph.size(), minor.graph.edge_count());
  stride_ = 1;
  test(minor, stack_.depth(), minor.from_base(hint), 2, meter);
}

// Returns whether the minor is within the width. If it seems not to be, it becomes a suspect.
bool MinorSearch::test(const Quotient& minor, int depth, const Order& start, double share,
                       Meter& meter) {
  const Graph& graph = minor.graph;
  const auto hunter = kernels(graph).hunter(graph, width_, start, random_.next());
  const std::int64_t before = meter.work();
  const double work = share * effort_ * settings_.patience * tuning::kTestWork * graph.size();
  const std::optional<Order> order = hunter->run(static_cast<std::int64_t>(work) + 1, meter);
  savings_ += tuning::kDecidingShare * static_cast<double>(meter.work() - before);
  if (TR > 1) printf("    k=%d n=%d m=%zu %s stride=%d work=%.2fms\n", width_, graph.size(), graph.edge_count(), order ? "yes" : "??", stride_, (meter.work() - before) / 1e6);
  if (order) return accept(depth, minor.to_base(*order)), true;

  if (!suspects_.empty() && suspects_.back().depth == depth) suspects_.pop_back();
  suspects_.push_back({depth, minor.to_base(hunter->closest())});
  spare_critical_edges(minor, depth, hunter->closest());
  attempt_ = std::max(attempt_, settings_.patience * tuning::kFirstAttempt);
  return savings_ + tuning::kFirstAttempt >= attempt_ && try_to_decide(minor, depth, meter) == Verdict::kYes;
}

Verdict MinorSearch::try_to_decide(const Quotient& minor, int depth, Meter& meter) {
  const auto decider = kernels(minor.graph).decider(minor.graph, width_);
  const std::int64_t before = meter.work();
  const Verdict verdict = decider->run(static_cast<std::int64_t>(attempt_), 1, meter);
  if (TR > 1 || (TR && verdict != Verdict::kUnknown)) printf("   k=%d decide n=%d m=%zu -> %d work=%.2fms\n", width_, minor.graph.size(), minor.graph.edge_count(), (int)verdict, (meter.work() - before) / 1e6);
  savings_ -= static_cast<double>(meter.work() - before);
  if (verdict == Verdict::kNo) obstruction_ = minor;
  if (verdict == Verdict::kYes) accept(depth, minor.to_base(decider->order()));
  if (verdict == Verdict::kUnknown) attempt_ *= tuning::kAttemptGrowth;
  return verdict;
}

void MinorSearch::accept(int depth, Order order) {
  for (; !suspects_.empty() && suspects_.back().depth >= depth; suspects_.pop_back()) distrust();
  std::erase_if(spared_, [&](const Spared& spared) { return spared.depth >= depth; });
  stack_.truncate(depth);
  fitting_ = {depth, std::move(order)};
}

// If the order is one too wide, contracting an edge that lies in all its widest bags makes it fit.
void MinorSearch::spare_critical_edges(const Quotient& minor, int depth, const Order& order) {
  std::optional<std::vector<int>> common;
  for (std::vector<int>& bag : junction_tree(minor.graph, order).bags) {
    const int excess = static_cast<int>(bag.size()) - (width_ + 1);
    if (excess > 1) return;
    if (excess < 1) continue;
    if (common) std::erase_if(bag, [&](int v) { return !std::ranges::binary_search(*common, v); });
    common = std::move(bag);
  }
  if (!common) return;
  for (int u : *common)
    for (int v : minor.graph.neighbours(u))
      if (u < v && std::ranges::binary_search(*common, v))
        spared_.push_back({{minor.leader[u], minor.leader[v]}, depth});
}

}  // namespace tw

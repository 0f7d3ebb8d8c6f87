#include "search/width_search.hpp"

#include <algorithm>
#include <cstdio>
#include <new>
#include <numeric>
#include <stdexcept>

#include "base/elimination.hpp"
#include "search/coarsen.hpp"
#include "search/parallel.hpp"
#include "search/tuning.hpp"

namespace tw {
TUNE(TW, 0);
TUNE(kHuntShare, 0.5);
TUNE(kProvingShare, 1);
TUNE(kWaste, 0.3);
namespace {

// Fewer vertices, and then more edges, leave fewer feasible blocks.
bool easier(const Quotient& a, const Quotient& b) {
  return std::pair(a.graph.size(), b.graph.edge_count()) <
         std::pair(b.graph.size(), a.graph.edge_count());
}

}  // namespace

WidthSearch::WidthSearch(Graph graph, Order order, std::uint64_t seed, int threads,
                         SearchSettings settings)
    : graph_(std::move(graph)),
      order_(std::move(order)),
      upper_(order_width(graph_, order_)),
      random_(seed),
      threads_(std::max(1, threads)),
      settings_(settings) {
  if (graph_.components().size() != 1) throw std::invalid_argument("the graph is not connected");
}

void WidthSearch::offer(Order order) {
  const int width = order_width(graph_, order);
  if (width < upper_) upper_ = width, order_ = std::move(order);
}

void WidthSearch::release() {
  lanes_.clear();
  trial_.reset();
  waiting_.reset();
  coarse_.reset();
}

Findings WidthSearch::advance(int floor, bool decide, std::int64_t work, const Budget& budget) {
  Findings findings;
  Meter meter(budget);
  try {
    while (floor < upper_ && !findings.order && !findings.branch_sets && meter.work() < work) {
      aim(floor, decide, meter);
      const auto slice = std::clamp<std::int64_t>((explored_ + proved_) / 16, 500'000, 50'000'000);
      if (trial_ && proved_ < kProvingShare * explored_)
        prove(slice, findings, meter);
      else
        explore(slice, findings, meter);
    }
  } catch (const Interrupted&) {
    release();
  } catch (const std::bad_alloc&) {
    release();
    budget.stop(Stop::kMemory);
  }
  return findings;
}

// Points every search at the present bounds.
void WidthSearch::aim(int floor, bool decide, Meter& meter) {
  if (lanes_.empty()) {
    if (graph_.size() > settings_.largest_base)
      coarse_ = coarsen(graph_, settings_.largest_base, random_, meter);
    lanes_.resize(threads_);
    floor_ = hunted_width_ = -1;
  }
  if (floor != floor_) {
    floor_ = floor;
    trial_.reset();
    waiting_.reset();
    explored_ = proved_ = 0;
    for (Lane& lane : lanes_) {
      lane.best.reset();
      if (lane.minors && lane.minors->width() <= floor)
        lane.minors->raise(floor);
      else
        lane.minors.emplace(base(), floor, random_.next(), settings_);
    }
  }
  if (const int width = decide ? floor : upper_ - 1; width != hunted_width_ && !coarse_) {
    hunted_width_ = width;
    const Kernels& kernels = kernels_for(graph_.size(), settings_.kernels);
    for (Lane& lane : lanes_) lane.hunter = kernels.hunter(graph_, width, order_, random_.next());
  }
}

void WidthSearch::explore(std::int64_t work, Findings& findings, Meter& meter) {
  std::vector<std::int64_t> spent(threads_);
  in_parallel(threads_, [&](int i) {
    Meter own(meter.budget());
    run_lane(lanes_[i], work, own);
    spent[i] = own.work();
  });
  explored_ += spent[0];
  for (Lane& lane : lanes_) {
    if (lane.order) {
      if (TW) printf("upper %d\n", order_width(graph_, *lane.order));
      offer(*std::exchange(lane.order, std::nullopt));
      findings.order = order_;
    }
    if (lane.best) consider(*lane.best);
    if (lane.verdict == Verdict::kNo) report_obstruction(lane.minors->obstruction(), findings);
  }
  const auto fitting = std::ranges::find(lanes_, Verdict::kYes, &Lane::verdict);
  if (fitting != lanes_.end()) report_fitting(fitting->minors->order(), findings);
  if (!findings.order && !findings.branch_sets) meter.spend(spent[0]);
}

void WidthSearch::run_lane(Lane& lane, std::int64_t work, Meter& meter) {
  lane.verdict = Verdict::kUnknown;
  while (meter.work() < work && !lane.order && lane.verdict == Verdict::kUnknown) {
    const std::int64_t before = meter.work(), turn = std::min(work / 2, work - before);
    if (lane.hunter && lane.hunted <= kHuntShare * settings_.patience * lane.explored) {
      lane.order = lane.hunter->run(turn, meter);
      lane.hunted += meter.work() - before;
      continue;
    }
    lane.verdict = lane.minors->run(turn, meter);
    if (std::optional<Quotient> suspect = lane.minors->take_candidate()) {
      if (!lane.best || !easier(*lane.best, *suspect)) lane.best = std::move(suspect);
      lane.minors->restart_at(lane.best->part, meter);
    }
    lane.explored += meter.work() - before;
  }
}

void WidthSearch::consider(const Quotient& suspect) {
  if (trial_ && (!easier(suspect, trial_->minor) || (suspect.graph.size() == trial_->minor.graph.size() && trial_->spent > kWaste * proved_))) return;
  trial_ = std::make_unique<Trial>();
  trial_->minor = suspect;
  const Graph& graph = trial_->minor.graph;
  const Kernels& kernels = kernels_for(graph.size(), settings_.kernels);
  trial_->decider = kernels.decider(graph, floor_);
  Order start(graph.size());
  std::iota(start.begin(), start.end(), 0);
  trial_->hunter = kernels.hunter(graph, floor_, start, random_.next());
  if (TW) printf(" trial n=%d m=%zu explored=%.3f\n", graph.size(), graph.edge_count(), explored_ / 1e9);
}

void WidthSearch::prove(std::int64_t work, Findings& findings, Meter& meter) {
  const std::int64_t before = meter.work();
  const Verdict verdict = trial_->hunter->run(work / 8, meter) ? Verdict::kYes : trial_->decider->run(work, threads_, meter);
  proved_ += meter.work() - before;
  trial_->spent += meter.work() - before;
  if (TW && verdict != Verdict::kUnknown) printf(" trial -> %d in %.3f\n", (int)verdict, trial_->spent / 1e9);
  if (verdict == Verdict::kNo) report_obstruction(trial_->minor, findings);
  if (verdict != Verdict::kYes) return;
  for (Lane& lane : lanes_) {
    lane.best.reset();
    for (int i = 0; i < 8; ++i) lane.minors->distrust();
  }
  trial_.reset();
}

void WidthSearch::report_obstruction(const Quotient& minor, Findings& findings) {
  if (findings.branch_sets && findings.branch_sets->size() <= minor.leader.size()) return;
  findings.lower = floor_ + 1;
  findings.branch_sets = BranchSets(minor.leader.size());
  for (int v = 0; v < graph_.size(); ++v)
    (*findings.branch_sets)[minor.part[coarse_ ? coarse_->part[v] : v]].push_back(v);
}

void WidthSearch::report_fitting(const Order& order, Findings& findings) {
  if (coarse_) {
    // The cheap contraction lost too much.
    settings_.largest_base *= 2;
    return release();
  }
  offer(order);
  findings.order = order_;
}

}  // namespace tw

#include "search/trial.hpp"

#include <algorithm>
#include <atomic>

#include "search/parallel.hpp"
#include "search/tuning.hpp"

namespace tw {
namespace {

// Work that is not worth a thread of its own. It is also how often hunters look for another's find.
constexpr double kLeastSharedWork = 200'000;

}  // namespace

HuntingParty::HuntingParty(const Graph& graph, int width, Order start, const Kernels& kernels,
                           std::uint64_t seed)
    : graph_(graph), width_(width), start_(std::move(start)), kernels_(kernels), random_(seed) {}

std::optional<Order> HuntingParty::run(double work, int threads, Meter& meter) {
  threads = static_cast<int>(std::clamp<double>(work / (2 * kLeastSharedWork), 1, threads));
  while (static_cast<int>(hunters_.size()) < threads)
    hunters_.push_back(kernels_.hunter(graph_, width_, start_, random_.next()));
  if (threads == 1) return hunters_[0]->run(static_cast<std::int64_t>(work) + 1, meter);

  std::vector<std::optional<Order>> found(threads);
  std::atomic<std::int64_t> spent{0};
  std::atomic<bool> done{false};
  in_parallel(threads, [&](int i) {
    while (!done && static_cast<double>(spent) < work) {
      Meter own(meter.budget());
      found[i] = hunters_[i]->run(static_cast<std::int64_t>(kLeastSharedWork), own);
      spent += own.work();
      if (found[i]) done = true;
    }
  });
  meter.spend(spent);
  for (std::optional<Order>& order : found)
    if (order) return order;
  return std::nullopt;
}

Trial::Trial(const Graph& graph, int width, const Order& start, double limit,
             const Kernels& kernels, std::uint64_t seed)
    : party_(graph, width, start, kernels, seed),
      decider_(kernels.decider(graph, width)),
      left_(limit) {}

Verdict Trial::run(double work, int threads, Meter& meter) {
  work = std::min(work, left_);
  std::int64_t before = meter.work();
  if (hunt_due_ > 0) {
    if (std::optional<Order> order = party_.run(hunt_due_, threads, meter))
      return order_ = std::move(*order), Verdict::kYes;
    hunt_due_ -= static_cast<double>(meter.work() - before);
    before = meter.work();
  }
  const Verdict verdict = decider_->run(static_cast<std::int64_t>(work) + 1, threads, meter);
  if (verdict == Verdict::kYes) order_ = decider_->order();
  const auto spent = static_cast<double>(meter.work() - before);
  left_ -= spent;
  hunt_due_ += tuning::kTrialHuntShare * spent;
  return verdict;
}

}  // namespace tw

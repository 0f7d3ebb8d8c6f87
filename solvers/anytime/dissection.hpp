// Nested dissection: eliminate a small balanced separator last, and do the same on each side.
#pragma once

#include "base/budget.hpp"
#include "base/graph.hpp"
#include "base/random.hpp"

namespace tw {

// Parts too small to matter keep the relative order that they have in `order`.
Order dissect(const Graph& graph, const Order& order, Random& random, Meter& meter);

}  // namespace tw

// Removes needless fill from an order's triangulation.
#pragma once

#include "base/budget.hpp"
#include "base/graph.hpp"

namespace tw {

// A perfect elimination order of a minimal triangulation inside the one that `order` gives, so it
// is never wider. If time or memory runs out, the triangulation is inside but may not be minimal.
Order minimalise(const Graph& graph, const Order& order, const Budget& budget);

}  // namespace tw

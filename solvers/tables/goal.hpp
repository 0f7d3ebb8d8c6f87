// What the table objectives share.
#pragma once

#include <vector>

namespace tw {

// Whether the largest table counts, or the sum of the tables of the maximal cliques.
enum class Goal { kMaxTable, kTotalTable };

// The base-2 logarithm of each vertex's number of states.
using LogStates = std::vector<double>;

}  // namespace tw

// Fork and join.
#pragma once

#include <functional>

namespace tw {

// Calls job(0), ..., job(threads - 1) at once, the first on this thread, and waits for them all.
// Then rethrows the first exception, if any threw.
void in_parallel(int threads, const std::function<void(int)>& job);

}  // namespace tw

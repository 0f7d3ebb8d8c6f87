#include "search/parallel.hpp"

#include <exception>
#include <system_error>
#include <thread>
#include <vector>

namespace tw {

void in_parallel(int threads, const std::function<void(int)>& job) {
  if (threads <= 1) return job(0);
  std::vector<std::exception_ptr> errors(threads);
  const auto guarded = [&](int i) {
    try {
      job(i);
    } catch (...) {
      errors[i] = std::current_exception();
    }
  };
  std::vector<std::thread> others;
  others.reserve(threads);
  int started = 1;
  try {
    for (; started < threads; ++started) others.emplace_back(guarded, started);
  } catch (const std::system_error&) {
    // The system has no more threads to give, so this one takes the rest in turn.
  }
  guarded(0);
  for (int i = started; i < threads; ++i) guarded(i);
  for (std::thread& thread : others) thread.join();
  for (const std::exception_ptr& error : errors)
    if (error) std::rethrow_exception(error);
}

}  // namespace tw

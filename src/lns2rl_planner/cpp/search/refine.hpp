// Lowers the sum of costs of a plan for as long as there is time.
#pragma once

#include "common/watch.hpp"
#include "search/task.hpp"

namespace lns2rl::search {

// The result is never dearer than `paths`. It comes early if no agent is delayed.
Paths refine(const Task& task, Paths paths, uint64_t seed, int threads, Watch& watch);

}  // namespace lns2rl::search

// The search for a first plan.
#pragma once

#include "common/watch.hpp"
#include "search/task.hpp"

namespace lns2rl::search {

enum class Method { kAuto, kNegotiate, kLacam };

struct Request {
  Method method = Method::kAuto;
  Paths given;  // none, or one for each agent, which may be empty
  uint64_t seed = 0;
  int threads = 1;
  Figures parameters;
};

struct Outcome {
  Status status = Status::kTimeout;
  Paths paths;
};

// Every choice depends on work done, never on time: one seed and one thread give one plan.
Outcome find(const Task& task, const Request& request, Watch& watch);

}  // namespace lns2rl::search

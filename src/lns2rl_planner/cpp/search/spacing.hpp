// Turns a plan without rotations into one in which each move holds both of its cells.
#pragma once

#include "search/task.hpp"

namespace lns2rl::search {

// Agents pass each cell in the same order as before, each as early as the rule allows.
Paths spaced(const Task& task, const Paths& paths);

}  // namespace lns2rl::search

#include "search/refine.hpp"
namespace lns2rl::search {
Paths refine(const Task&, Paths paths, uint64_t, int, Watch&) { return paths; }
}

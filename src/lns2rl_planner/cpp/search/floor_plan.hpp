// Plans under Rule::kHoldCells, which robots execute soonest. All efforts are bounded by work, and
// each function returns no paths where it finds too little room.
#pragma once

#include "search/distances.hpp"

namespace lns2rl::search {

// Aims first at an early last arrival, then at a low sum of costs.
Paths plan_floor(const Task& task, Distances& distances, uint64_t seed, const Stop& stop);

// Completes the given paths, and changes few of them. This one serves every rule.
Paths mend(const Task& task, Distances& distances, Paths given, uint64_t seed, const Stop& stop);

// Spaces out a plan that is only free of rotations, and takes back some of the waiting.
Paths fit_to_floor(const Task& task, Distances& distances, const Paths& paths, uint64_t seed,
                   const Stop& stop);

}  // namespace lns2rl::search

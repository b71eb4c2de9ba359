// A problem as the searches see it: numbered cells, with a wall all round.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace lns2rl::search {

using Path = std::vector<int>;  // a cell for each step; the agent then rests on the last
using Paths = std::vector<Path>;
using Mask = std::vector<uint8_t>;
using Stop = std::function<bool()>;  // true once the search must end

enum class Status { kSolved, kTimeout, kUnsolvable, kTooLarge };

// What a plan must avoid besides shared cells and swaps. Each rule implies those before it.
enum class Rule { kAllowRotations, kNoRotations, kHoldCells };

struct Task {
  int width = 0;            // with one column of wall, which serves both sides
  int rows = 0;             // with a row of wall above and one below
  int cells = 0;            // rounded up to whole vectors
  std::vector<Mask> zones;  // where agents may be; the first is the whole floor
  std::vector<int> starts, goals, zone_of;
  Rule rule = Rule::kNoRotations;

  int agents() const { return static_cast<int>(starts.size()); }
  const Mask& floor() const { return zones[0]; }
  const Mask& zone(int agent) const { return zones[zone_of[agent]]; }
  int free_cells() const { return static_cast<int>(std::count(floor().begin(), floor().end(), 1)); }
  // Direction d ^ 1 is the opposite of d.
  std::array<int, 4> moves() const { return {1, -1, width, -width}; }
  static int direction(int from, int to) {
    const int by = to - from;
    return 2 * (by * int64_t{by} != 1) + (by < 0);
  }
};

inline int cost(const Path& path) { return static_cast<int>(path.size()) - 1; }
inline int cell_at(const Path& path, int step) { return path[std::min(step, cost(path))]; }

inline void trim(Path& path) {
  while (path.size() > 1 && path[path.size() - 2] == path.back()) path.pop_back();
}

inline int64_t sum_of_costs(const Paths& paths) {
  int64_t sum = 0;
  for (const Path& path : paths) sum += cost(path);
  return sum;
}

inline int makespan(const Paths& paths) {
  int longest = 0;
  for (const Path& path : paths) longest = std::max(longest, cost(path));
  return longest;
}

}  // namespace lns2rl::search

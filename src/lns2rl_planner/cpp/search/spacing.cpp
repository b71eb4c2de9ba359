#include "search/spacing.hpp"

namespace lns2rl::search {

Paths spaced(const Task& task, const Paths& paths) {
  Paths result;
  std::vector<int> holder(task.cells, -1), left_at(task.cells, 0), chain;
  for (int agent = 0; agent < task.agents(); ++agent) {
    result.push_back({paths[agent][0]});
    holder[paths[agent][0]] = agent;
  }
  for (int step = 1, last = makespan(paths); step <= last; ++step) {
    for (int agent = 0; agent < task.agents(); ++agent) {
      if (cell_at(paths[agent], step) == result[agent].back()) continue;
      // A convoy moves from its head.
      for (int mover = agent; mover >= 0; mover = holder[paths[mover][step]])
        chain.push_back(mover);
      for (; !chain.empty(); chain.pop_back()) {
        Path& path = result[chain.back()];
        const int from = path.back(), to = paths[chain.back()][step];
        path.resize(std::max(cost(path), left_at[to]) + 1, from);
        path.push_back(to);
        left_at[from] = cost(path);
        holder[from] = -1, holder[to] = chain.back();
      }
    }
  }
  return result;
}

}  // namespace lns2rl::search

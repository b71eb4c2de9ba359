#include "lns/pauses.hpp"

namespace lns2rl::lns {

std::vector<int> brinks(const World& world, PathTable& table, int agent) {
  const Path path = table.path(agent);
  const int end = table.makespan();
  table.erase(agent);
  std::vector<int> times;
  for (int time = 0; time < end; ++time) {
    const int from = at(path, time), to = at(path, time + 1);
    bool meets = from != to && table.crosses(from, world.action(from, to), time);
    table.for_each_at(to, time + 1,
                      [&](int other) { meets |= at(table.path(other), time) != from; });
    if (meets) times.push_back(time);
  }
  table.insert(agent, path);
  return times;
}

void pause(const World& world, PathTable& table, int time, int steps) {
  for (int agent = 0; agent < world.agents(); ++agent) {
    Path path = table.path(agent);
    if (time + 1 >= static_cast<int>(path.size())) continue;
    path.insert(path.begin() + time, steps, int{path[time]});
    table.erase(agent);
    table.insert(agent, path);
  }
}

void drop_standstills(const World& world, PathTable& table) {
  std::vector<bool> somebody_arrives(table.makespan() + 1);
  for (int agent = 0; agent < world.agents(); ++agent) {
    const Path& path = table.path(agent);
    for (size_t time = 1; time < path.size(); ++time) {
      if (path[time] != path[time - 1]) somebody_arrives[time] = true;
    }
  }
  for (int agent = 0; agent < world.agents(); ++agent) {
    const Path& old = table.path(agent);
    Path path = {old.front()};
    for (size_t time = 1; time < old.size(); ++time) {
      if (somebody_arrives[time]) path.push_back(old[time]);
    }
    table.erase(agent);
    table.insert(agent, path);
  }
}

std::vector<Path> hastened(const World& world, const PathTable& table) {
  std::vector<Path> paths;
  for (const int start : world.starts) paths.push_back({start});
  std::vector<int> left_at(world.cells);  // when the last visitor so far arrived on its next cell
  for (int time = 1, end = table.makespan(); time <= end; ++time) {
    std::vector<int> movers;
    for (int agent = 0; agent < world.agents(); ++agent) {
      const Path& path = paths[agent];
      if (at(table.path(agent), time) == path.back()) continue;
      movers.push_back(agent);
      left_at[path.back()] = static_cast<int>(path.size());
    }
    // Nobody enters a cell before the one ahead has left it, and so on along a convoy.
    for (bool delayed = true; std::exchange(delayed, false);) {
      for (const int agent : movers) {
        const int ahead = left_at[at(table.path(agent), time)];
        int& own = left_at[paths[agent].back()];
        if (own < ahead) own = ahead, delayed = true;
      }
    }
    for (const int agent : movers) {
      Path& path = paths[agent];
      path.resize(left_at[path.back()], int{path.back()});
      path.push_back(at(table.path(agent), time));
    }
  }
  return paths;
}

}  // namespace lns2rl::lns

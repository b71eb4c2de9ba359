#include "lns/search.hpp"

#include <numeric>

#include "lns/pauses.hpp"

namespace lns2rl::lns {

namespace {
constexpr int kPauseSteps = 6;
constexpr int kPausesBetweenTidying = 10;
// A task without a solution must not lengthen its paths for ever.
constexpr int kMostAddedSteps = 600;
}  // namespace

Search::Search(World given, uint64_t seed, bool allow_rotations, int neighbourhood, int patience)
    : world(std::move(given)),
      random(seed),
      table(world, allow_rotations),
      graph(world.agents()),
      sipps(world, table, random),
      neighbourhoods(world, table, graph, random, neighbourhood),
      patience_(long{patience} * world.agents()) {}

std::vector<int> Search::everybody() const {
  std::vector<int> agents(world.agents());
  std::iota(agents.begin(), agents.end(), 0);
  return agents;
}

bool Search::start_in_random_order(Watch& watch, int tolerated) {
  std::vector<int> agents = everybody();
  std::shuffle(agents.begin(), agents.end(), random);
  const auto candidate = prioritised(agents, watch, kForever, tolerated);
  if (candidate) adopt(agents, *candidate);
  return started = candidate.has_value();
}

bool Search::start(Watch& watch) { return start_in_random_order(watch, kForever); }

void Search::start_from(const std::vector<Path>& paths) {
  adopt(everybody(), assess(everybody(), paths));
  started = true;
}

bool Search::start_without_collisions(Watch& watch) {
  while (!started && stranded == kNobody && !watch.expired()) {
    watch.figures["iterations"] = static_cast<double>(++iterations);
    start_in_random_order(watch, 0);
  }
  return started;
}

void Search::repair(Watch& watch, long limit) {
  double& shown_pairs = watch.figures["colliding_pairs"];
  double& shown_iterations = watch.figures["iterations"];
  for (long done = 0; done < limit && graph.size() > 0; ++done) {
    shown_pairs = graph.size();
    shown_iterations = static_cast<double>(iterations);
    if (watch.expired()) return;
    pause_if_stalled();
    ++iterations;
    const std::vector<int> agents = neighbourhoods.choose();
    const int before = graph.touching(agents);
    if (before == 0) {
      neighbourhoods.reward(0);
      continue;
    }
    const std::vector<Path> old = lift(agents);
    const auto candidate = prioritised(agents, watch, before);
    candidate ? adopt(agents, *candidate) : restore(agents, old);
    neighbourhoods.reward(candidate ? before - candidate->conflicts.size() : 0);
  }
  if (pauses > 0 && graph.size() == 0) {
    const std::vector<Path> paths = hastened(world, table);
    lift(everybody());
    restore(everybody(), paths);
  }
}

void Search::pause_if_stalled() {
  if (patience_ == 0 || iterations - calm_since_ < patience_) return;
  calm_since_ = iterations;
  if (pauses == 0) unpaused_makespan_ = table.makespan();
  // Long paths slow every replanning down.
  if ((pauses + 1) % kPausesBetweenTidying == 0) drop_standstills(world, table);
  if (table.makespan() > unpaused_makespan_ + kMostAddedSteps) return;
  int agent;
  do {
    agent = below(random, world.agents());
  } while (graph.linked(agent).empty());
  // It has none if its only conflict is a rotation that other agents overlap.
  const std::vector<int> times = brinks(world, table, agent);
  if (times.empty()) return;
  pause(world, table, times[below(random, times.size())], kPauseSteps);
  ++pauses;
  neighbourhoods.shrink();
}

std::vector<Path> Search::lift(const std::vector<int>& agents) {
  std::vector<Path> paths;
  for (const int agent : agents) {
    paths.push_back(table.path(agent));
    table.erase(agent);
  }
  lifted = true;
  return paths;
}

std::optional<Candidate> Search::prioritised(const std::vector<int>& agents, Watch& watch,
                                             int bound, int tolerated) {
  Candidate candidate;
  for (const int agent : agents) {
    if (watch.expired()) break;
    const int start = world.starts[agent];
    if (world.distances(agent)[start] == kFar) stranded = agent;
    Path path =
        sipps.find(agent, {start}, watch, candidate.conflicts.size() < bound ? tolerated : 0);
    if (path.empty()) break;
    table.collect(agent, path, candidate.conflicts);
    if (candidate.conflicts.size() > bound) break;
    table.insert(agent, path);
    candidate.paths.push_back(std::move(path));
  }
  for (const int agent : agents) table.erase(agent);
  if (candidate.paths.size() < agents.size()) return std::nullopt;
  return candidate;
}

Candidate Search::assess(const std::vector<int>& agents, std::vector<Path> paths) {
  Candidate candidate{std::move(paths), {}};
  for (size_t i = 0; i < agents.size(); ++i) {
    table.collect(agents[i], candidate.paths[i], candidate.conflicts);
    table.insert(agents[i], candidate.paths[i]);
  }
  for (const int agent : agents) table.erase(agent);
  return candidate;
}

void Search::adopt(const std::vector<int>& agents, const Candidate& candidate) {
  const int before = graph.size();
  restore(agents, candidate.paths);
  graph.remove(agents);
  graph.add(candidate.conflicts);
  if (graph.size() < before) calm_since_ = iterations;
  if (graph.size() == 0 && !table.allows_rotations()) find_hidden_rotations();
}

void Search::restore(const std::vector<int>& agents, const std::vector<Path>& paths) {
  for (size_t i = 0; i < agents.size(); ++i) table.insert(agents[i], paths[i]);
  lifted = false;
}

// A rotation can go unseen while other agents overlap it.
void Search::find_hidden_rotations() {
  Conflicts found;
  for (int agent = 0; agent < world.agents(); ++agent) {
    const Path& path = table.path(agent);
    for (int time = 0; time + 1 < static_cast<int>(path.size()); ++time) {
      if (path[time] == path[time + 1]) continue;
      auto ring = table.rotation(path[time], path[time + 1], time);
      if (ring.empty() || *std::min_element(ring.begin(), ring.end()) < agent) continue;
      ring.push_back(agent);
      found.rotations.push_back(std::move(ring));
    }
  }
  graph.add(found);
}

}  // namespace lns2rl::lns

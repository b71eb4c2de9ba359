// LNS2: a path for every agent, repaired a neighbourhood at a time until none collide.
#pragma once

#include <optional>

#include "lns/neighbourhoods.hpp"
#include "lns/sipps.hpp"

namespace lns2rl::lns {

// Paths for some agents, and their conflicts with each other and with everybody else.
struct Candidate {
  std::vector<Path> paths;
  Conflicts conflicts;
};

class Search {
 public:
  Search(World world, uint64_t seed, bool allow_rotations, int neighbourhood, int patience);
  Search(const Search&) = delete;

  // PP+SIPPS for all agents. False if time ran out or `stranded` cannot reach its goal.
  bool start(Watch& watch);
  void start_from(const std::vector<Path>& paths);
  // Prioritised planning without collisions, in one random order after another.
  bool start_without_collisions(Watch& watch);
  // At most `limit` iterations of LNS2. Unless `patience` is 0, the fleet pauses whenever that many
  // iterations for each agent have removed no conflict.
  void repair(Watch& watch, long limit);

  // A replanning takes its agents' paths out of the table, weighs candidates, and puts back either
  // a candidate or the old paths.
  std::vector<Path> lift(const std::vector<int>& agents);
  // PP+SIPPS in the order given. Gives up beyond `bound` colliding pairs, or when time is up.
  std::optional<Candidate> prioritised(const std::vector<int>& agents, Watch& watch,
                                       int bound = kForever, int tolerated = kForever);
  Candidate assess(const std::vector<int>& agents, std::vector<Path> paths);
  void adopt(const std::vector<int>& agents, const Candidate& candidate);
  void restore(const std::vector<int>& agents, const std::vector<Path>& paths);

  const World world;
  Random random;
  PathTable table;
  CollisionGraph graph;
  Sipps sipps;
  Neighbourhoods neighbourhoods;
  long iterations = 0;
  int pauses = 0;
  int stranded = kNobody;
  bool started = false;
  bool lifted = false;

 private:
  std::vector<int> everybody() const;
  bool start_in_random_order(Watch& watch, int tolerated);
  void find_hidden_rotations();
  void pause_if_stalled();

  long patience_;  // in iterations
  long calm_since_ = 0;
  int unpaused_makespan_ = 0;
};

}  // namespace lns2rl::lns

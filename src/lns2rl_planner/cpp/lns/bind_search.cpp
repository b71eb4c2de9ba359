#include "common/python_watch.hpp"
#include "lns/bindings.hpp"

namespace lns2rl::lns {
namespace {

std::unique_ptr<Search> make_search(const Input<bool>& free, const Input<int>& starts,
                                    const Input<int>& goals,
                                    const std::map<int, Input<bool>>& zones, uint64_t seed,
                                    bool allow_rotations, int neighbourhood, int patience) {
  require(free.ndim() == 2 && neighbourhood > 0, "expected a grid and a neighbourhood size");
  const int height = static_cast<int>(free.shape(0)), width = static_cast<int>(free.shape(1));
  World world(height, width);
  const auto padded = [&](const Input<bool>& mask) {
    require(mask.size() == free.size(), "a zone has the shape of the grid");
    std::vector<uint8_t> open(world.cells);
    for (int i = 0; i < height * width; ++i) {
      open[world.cell(i / width, i % width)] = free.data()[i] && mask.data()[i];
    }
    return open;
  };
  world.free = padded(free);
  for (const auto& [agent, zone] : zones) world.zones[agent] = padded(zone);
  world.starts = to_cells(world, starts);
  world.goals = to_cells(world, goals);
  require(world.starts.size() == world.goals.size(), "expected a goal for each start");
  return std::make_unique<Search>(std::move(world), seed, allow_rotations, neighbourhood, patience);
}

template <class Work>
void watched(double seconds, py::object progress, Work work) {
  PythonWatch watch(seconds, std::move(progress));
  {
    py::gil_scoped_release release;
    work(watch);
  }
  watch.rethrow();
}

template <bool (Search::*begin)(Watch&)>
bool start(Search& search, double seconds, py::object progress) {
  require(!search.started, "the search has started already");
  watched(seconds, std::move(progress), [&](Watch& watch) { (search.*begin)(watch); });
  return search.started;
}

void start_from(Search& search, const std::vector<Input<int>>& given) {
  const World& world = search.world;
  require(!search.started, "the search has started already");
  require(static_cast<int>(given.size()) == world.agents(), "expected a path for each agent");
  std::vector<Path> paths;
  for (int agent = 0; agent < world.agents(); ++agent) {
    const Path& path = paths.emplace_back(to_cells(world, given[agent]));
    require(path[0] == world.starts[agent] && path.back() == world.goals[agent],
            "a path leads from start to goal");
  }
  search.start_from(paths);
}

void require_whole(const Search& search) {
  require(search.started && !search.lifted, "the search lacks paths, or an episode is open");
}

void repair(Search& search, double seconds, py::object progress, std::optional<long> iterations) {
  require_whole(search);
  watched(seconds, std::move(progress), [&](Watch& watch) {
    search.repair(watch, iterations.value_or(std::numeric_limits<long>::max()));
  });
}

std::vector<int> choose(Search& search, const std::string& kind) {
  require_whole(search);
  if (kind == "uniform") return search.neighbourhoods.uniform();
  require(search.graph.size() > 0, "nothing collides");
  if (kind == "adaptive") return search.neighbourhoods.choose();
  const std::map<std::string, Neighbourhoods::Kind> kinds = {
      {"collision", Neighbourhoods::kCollisionBased},
      {"failure", Neighbourhoods::kFailureBased},
      {"random", Neighbourhoods::kRandom}};
  return search.neighbourhoods.choose(kinds.at(kind));
}

py::list paths(const Search& search) {
  require_whole(search);
  py::list all;
  for (int agent = 0; agent < search.world.agents(); ++agent) {
    all.append(to_pairs(search.world, search.table.path(agent)));
  }
  return all;
}

}  // namespace

PYBIND11_MODULE(_lns, module) {
  using namespace py::literals;
  py::class_<Search>(module, "Search")
      .def(py::init(&make_search), "free"_a, "starts"_a, "goals"_a, "zones"_a, "seed"_a,
           "allow_rotations"_a, "neighbourhood"_a, "patience"_a)
      .def("start", &start<&Search::start>, "seconds"_a, "progress"_a = py::none())
      .def("start_without_collisions", &start<&Search::start_without_collisions>, "seconds"_a,
           "progress"_a = py::none())
      .def("start_from", &start_from, "paths"_a)
      .def("repair", &repair, "seconds"_a, "progress"_a = py::none(), "iterations"_a = py::none())
      .def("choose", &choose, "kind"_a = "adaptive")
      .def("paths", &paths)
      .def_readonly("iterations", &Search::iterations)
      .def_readonly("pauses", &Search::pauses)
      .def_readonly("started", &Search::started)
      .def_readonly("stranded", &Search::stranded)
      .def_property_readonly("weights", [](const Search& s) { return s.neighbourhoods.weights(); })
      .def_property_readonly("makespan", [](const Search& s) { return s.table.makespan(); })
      .def_property_readonly("colliding_pairs", [](const Search& s) { return s.graph.size(); });
  bind_episodes(module);
}

}  // namespace lns2rl::lns

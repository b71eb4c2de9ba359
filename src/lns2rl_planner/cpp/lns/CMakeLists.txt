pybind11_add_module(
  _lns NO_EXTRAS
  bind_episodes.cpp
  bind_search.cpp
  episode.cpp
  look_ahead.cpp
  neighbourhoods.cpp
  observation.cpp
  path_table.cpp
  pauses.cpp
  search.cpp
  sipps.cpp
  teacher.cpp
  traffic.cpp)
target_include_directories(_lns PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_compile_options(_lns PRIVATE -fno-math-errno)
# The bindings are slow to optimise and gain nothing from it.
set_source_files_properties(bind_episodes.cpp bind_search.cpp PROPERTIES COMPILE_OPTIONS -O1)
install(TARGETS _lns DESTINATION ${PYTHON_PACKAGE_DIR})

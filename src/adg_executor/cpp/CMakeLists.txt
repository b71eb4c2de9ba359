pybind11_add_module(_graph NO_EXTRAS graph.cpp reorder.cpp overtake.cpp bindings.cpp)
install(TARGETS _graph DESTINATION ${PYTHON_PACKAGE_DIR})

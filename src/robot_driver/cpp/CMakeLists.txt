pybind11_add_module(_control NO_EXTRAS controller.cpp bindings.cpp)
install(TARGETS _control DESTINATION ${PYTHON_PACKAGE_DIR})

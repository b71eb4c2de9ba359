find_package(Threads REQUIRED)

file(GLOB search_sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(_search NO_EXTRAS ${search_sources})
target_include_directories(_search PRIVATE ..)
target_link_libraries(_search PRIVATE Threads::Threads)
# Optimising the bindings would only lengthen the build.
set_source_files_properties(bindings.cpp PROPERTIES COMPILE_OPTIONS -O1)
install(TARGETS _search DESTINATION ${PYTHON_PACKAGE_DIR})

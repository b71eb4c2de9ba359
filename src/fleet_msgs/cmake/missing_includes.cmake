# The pip wheels of ROS 2 export targets whose include folders were not all packed, and CMake
# refuses such a target. On a regular ROS install every folder exists and this changes nothing.
function(forget_missing_includes)
  get_directory_property(targets IMPORTED_TARGETS)
  foreach(target IN LISTS targets)
    get_property(folders TARGET ${target} PROPERTY INTERFACE_INCLUDE_DIRECTORIES)
    foreach(folder IN LISTS folders)
      if(IS_ABSOLUTE "${folder}" AND NOT EXISTS "${folder}")
        list(REMOVE_ITEM folders "${folder}")
        set_property(TARGET ${target} PROPERTY INTERFACE_INCLUDE_DIRECTORIES ${folders})
      endif()
    endforeach()
  endforeach()
endfunction()

# ament_package() still finds packages, so this has to come last.
cmake_language(DEFER CALL forget_missing_includes)

# Finds an installed ns-3 by its files: its own pkg-config and CMake packages are often broken.
#
# Reads NS3_PREFIX (a variable or the environment). Sets NS3_INCLUDE_DIR, NS3_LIBRARY_DIR,
# NS3_LIBRARIES, NS3_<module>_LIBRARY and NS3_CXX_STANDARD.

if(NOT NS3_PREFIX)
  set(NS3_PREFIX "$ENV{NS3_PREFIX}")
endif()
set(prefixes /usr/local /usr)
if(NS3_PREFIX)
  get_filename_component(prefixes "${NS3_PREFIX}" ABSOLUTE)
endif()

set(suffix "${CMAKE_SHARED_LIBRARY_SUFFIX}")
foreach(prefix IN LISTS prefixes)
  foreach(folder "lib/${CMAKE_LIBRARY_ARCHITECTURE}" lib64 lib)
    file(GLOB cores "${prefix}/${folder}/libns3*-core*${suffix}")
    list(FILTER cores EXCLUDE REGEX "-core-test[^/]*$")
    if(cores AND NOT NS3_LIBRARY_DIR AND EXISTS "${prefix}/include/ns3/core-module.h")
      list(GET cores 0 core)
      set(NS3_INCLUDE_DIR "${prefix}/include")
      set(NS3_LIBRARY_DIR "${prefix}/${folder}")
    endif()
  endforeach()
endforeach()
if(NOT NS3_LIBRARY_DIR)
  message(FATAL_ERROR "jitroute: no ns-3 under ${prefixes}. Install it (Debian: make setup), or "
                      "set NS3_PREFIX to the folder that holds its include/ and lib/.")
endif()
message(STATUS "jitroute: using ${core}")

# The name is libns3[.RELEASE]-MODULE[-PROFILE]; other releases or profiles may lie beside it.
string(REGEX MATCH "(libns3[^/]*)-core([^/]*)$" name "${core}")
set(before "${CMAKE_MATCH_1}-")
set(after "${CMAKE_MATCH_2}")
file(GLOB headers RELATIVE "${NS3_INCLUDE_DIR}/ns3" "${NS3_INCLUDE_DIR}/ns3/*-module.h")
list(TRANSFORM headers REPLACE "-module\\.h$" "" OUTPUT_VARIABLE modules)
# The visualizer needs libpython.
list(REMOVE_ITEM modules jitroute visualizer)
foreach(module IN LISTS modules)
  if(EXISTS "${NS3_LIBRARY_DIR}/${before}${module}${after}")
    set(NS3_${module}_LIBRARY "${NS3_LIBRARY_DIR}/${before}${module}${after}")
    list(APPEND NS3_LIBRARIES "${NS3_${module}_LIBRARY}")
  endif()
endforeach()
if(NOT NS3_internet_LIBRARY OR NOT NS3_wifi_LIBRARY)
  message(FATAL_ERROR "jitroute: the ns-3 in ${NS3_LIBRARY_DIR} lacks the internet or the wifi "
                      "module. Build it with both.")
endif()

# Debian has the release in the target of the link: libns3-core.so.37.
file(REAL_PATH "${core}" core)
string(REGEX MATCH "(libns3\\.|\\.so\\.)([0-9]+)[^/]*$" name "${core}")
if(NOT name) # A development version.
  set(NS3_CXX_STANDARD 23)
elseif(CMAKE_MATCH_2 LESS 41)
  set(NS3_CXX_STANDARD 17)
elseif(CMAKE_MATCH_2 LESS 46)
  set(NS3_CXX_STANDARD 20)
else()
  set(NS3_CXX_STANDARD 23)
endif()

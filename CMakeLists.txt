# libjitroute, for an ns-3 that is already installed. ns3-module/ builds it inside a source tree.

if(COMMAND build_lib)
  message(FATAL_ERROR "jitroute: keep the checkout outside the ns-3 tree, and link only its "
                      "ns3-module folder: ln -s CHECKOUT/ns3-module contrib/jitroute")
endif()

cmake_minimum_required(VERSION 3.20)
file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(jitroute VERSION ${version} DESCRIPTION "Ad hoc routing with jitter for ns-3" LANGUAGES CXX)

option(JITROUTE_TESTS "Build the ns-3 test suite as a program" OFF)
option(JITROUTE_WERROR "Treat warnings as errors" OFF)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug or Release" FORCE)
endif()

if(SKBUILD)
  include(cmake/python-wheel.cmake)
endif()
include(cmake/find-ns3.cmake)
include(cmake/rust-core.cmake)

set(CMAKE_CXX_STANDARD ${NS3_CXX_STANDARD})
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra $<$<BOOL:${JITROUTE_WERROR}>:-Werror>)

file(GLOB sources CONFIGURE_DEPENDS cpp/src/*.cc)
add_library(jitroute SHARED ${sources})
if(SKBUILD)
  set_target_properties(jitroute PROPERTIES INSTALL_RPATH "$ORIGIN/../../ns3/lib64")
else()
  set_target_properties(
    jitroute
    PROPERTIES VERSION ${PROJECT_VERSION}
               SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
               INSTALL_RPATH_USE_LINK_PATH ON)
endif()
target_include_directories(jitroute PUBLIC cpp)
target_include_directories(jitroute SYSTEM PUBLIC "${NS3_INCLUDE_DIR}")
target_compile_definitions(jitroute PRIVATE NS3_LOG_ENABLE)
set(modules core network internet mobility traffic-control wifi)
if(NS3_lr-wpan_LIBRARY AND NS3_sixlowpan_LIBRARY)
  list(APPEND modules lr-wpan sixlowpan)
else()
  message(STATUS "jitroute: this ns-3 lacks lr-wpan or sixlowpan, so 802.15.4 is left out")
  target_compile_definitions(jitroute PRIVATE JITROUTE_WITHOUT_LR_WPAN)
endif()
foreach(module IN LISTS modules)
  target_link_libraries(jitroute PRIVATE "${NS3_${module}_LIBRARY}")
endforeach()
jitroute_link_rust_core(jitroute)

install(TARGETS jitroute LIBRARY DESTINATION lib)
install(DIRECTORY cpp/ns3 DESTINATION include)
if(NOT SKBUILD)
  include(cmake/packages.cmake)
endif()

file(GLOB suite CONFIGURE_DEPENDS ns3-module/test/*.cc tests/cpp/*.cc)
if(JITROUTE_TESTS AND suite)
  list(FILTER suite EXCLUDE REGEX "jitroute-test-network")
  file(GLOB network CONFIGURE_DEPENDS ns3-module/test/jitroute-test-network*.cc)
  add_library(jitroute-test-network STATIC ${network})
  # Recent releases of ns-3 compile the suite as C++20 or later, which refuses more.
  target_compile_features(jitroute-test-network PUBLIC cxx_std_20)
  target_compile_definitions(jitroute-test-network PUBLIC NS3_ASSERT_ENABLE NS3_LOG_ENABLE)
  target_include_directories(jitroute-test-network PUBLIC ns3-module/test)
  target_link_libraries(jitroute-test-network PUBLIC jitroute ${KEEP_LIBRARIES} ${NS3_LIBRARIES}
                                                     ${END_KEEP_LIBRARIES})
  add_executable(jitroute-test ${suite})
  if(NS3_wave_LIBRARY)
    target_compile_definitions(jitroute-test PRIVATE JITROUTE_TEST_WAVE)
  endif()
  add_executable(jitroute-beside-ns2 tests/beside-ns2/device.cc)
  add_executable(jitroute-busy-channel tests/saca-probe/busy-channel.cc)
  add_executable(jitroute-tree-field tests/tree-probe/field.cc)
  target_link_libraries(jitroute-tree-field PRIVATE jitroute ${KEEP_LIBRARIES} ${NS3_LIBRARIES}
                                                    ${END_KEEP_LIBRARIES})
  foreach(program test beside-ns2 busy-channel)
    target_link_libraries(jitroute-${program} PRIVATE jitroute-test-network)
  endforeach()
  enable_testing()
  add_test(NAME ns3-suite COMMAND jitroute-test)
  add_test(NAME beside-ns2 COMMAND python3 "${CMAKE_CURRENT_SOURCE_DIR}/tests/beside-ns2/compare.py"
                                   $<TARGET_FILE:jitroute-beside-ns2>)
endif()

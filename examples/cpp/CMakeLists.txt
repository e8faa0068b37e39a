# Builds the examples against an installed jitroute, as your own project would:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build

cmake_minimum_required(VERSION 3.20)
project(jitroute-examples CXX)

find_package(jitroute 0.1 REQUIRED)

file(GLOB programs *.cc)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WE)
  add_executable(${name} ${program})
  target_link_libraries(${name} PRIVATE jitroute::jitroute)
endforeach()

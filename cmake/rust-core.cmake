# Builds the Rust core with cargo. ns-3 3.36 includes this file too, so it keeps to CMake 3.10.

get_filename_component(JITROUTE_ROOT "${CMAKE_CURRENT_LIST_DIR}/.." REALPATH)

find_program(JITROUTE_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT JITROUTE_CARGO)
  message(FATAL_ERROR "jitroute: cargo was not found. Install Rust (https://rustup.rs) and put "
                      "cargo on PATH, or configure with -DJITROUTE_CARGO=/path/to/cargo.")
endif()
set(JITROUTE_CARGO_PROFILE release CACHE STRING "Cargo's profile for the Rust core")
set(JITROUTE_CARGO_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

# Links the core privately into `target`, which may then include the generated cxx headers.
function(jitroute_link_rust_core target)
  set(built "${JITROUTE_CARGO_TARGET_DIR}")
  string(REGEX REPLACE "^dev$" debug profile_folder "${JITROUTE_CARGO_PROFILE}")
  set(core "${CMAKE_CURRENT_BINARY_DIR}/rust-core")
  set(bridge jitroute/src/bridge/mod.rs.h)
  set(copy "${CMAKE_COMMAND}" -E copy_if_different)

  # A target always runs, so cargo decides what is stale. The copies change only with their
  # contents, whatever else is built in cargo's folder.
  add_custom_target(
    jitroute-rust-core
    COMMAND "${CMAKE_COMMAND}" -E env "CARGO_TARGET_DIR=${built}" "${JITROUTE_CARGO}" build --lib
            --locked --no-default-features --profile "${JITROUTE_CARGO_PROFILE}"
    COMMAND ${copy} "${built}/${profile_folder}/libjitroute.a" "${core}/libjitroute.a"
    COMMAND ${copy} "${built}/cxxbridge/${bridge}" "${core}/${bridge}"
    COMMAND ${copy} "${built}/cxxbridge/rust/cxx.h" "${core}/rust/cxx.h"
    BYPRODUCTS "${core}/libjitroute.a" "${core}/${bridge}" "${core}/rust/cxx.h"
    WORKING_DIRECTORY "${JITROUTE_ROOT}"
    COMMENT "Building jitroute's Rust core"
    VERBATIM)

  # Before 3.43, ns-3 compiles a module's sources in an object library.
  foreach(compiled ${target} ${target}-obj)
    if(TARGET ${compiled})
      add_dependencies(${compiled} jitroute-rust-core)
      target_include_directories(${compiled} SYSTEM PRIVATE "${core}")
    endif()
  endforeach()

  find_package(Threads REQUIRED)
  target_link_libraries(${target} PRIVATE "${core}/libjitroute.a" ${CMAKE_THREAD_LIBS_INIT}
                                          ${CMAKE_DL_LIBS})
  if(NOT APPLE)
    # Export no Rust symbol, so that another module may bring its own Rust and cxx.
    target_link_libraries(${target} PRIVATE -Wl,--exclude-libs,libjitroute.a -Wl,--gc-sections)
  endif()
endfunction()

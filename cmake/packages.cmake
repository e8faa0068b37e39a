# Installs the pkg-config and CMake packages.

include(CMakePackageConfigHelpers)

install(FILES LICENSE DESTINATION share/doc/jitroute)

# Both packages link every ns-3 module, needed or not: a script may reach one by a TypeId's name
# alone, which the linker cannot see.
if(NOT APPLE)
  set(KEEP_LIBRARIES -Wl,--push-state,--no-as-needed)
  set(END_KEEP_LIBRARIES -Wl,--pop-state)
endif()
list(TRANSFORM NS3_LIBRARIES REPLACE "^.*/lib(.*)\\.[a-z]+$" "-l\\1" OUTPUT_VARIABLE NS3_LINK_FLAGS)
list(JOIN NS3_LINK_FLAGS " " NS3_LINK_FLAGS)

configure_file(cmake/jitroute.pc.in jitroute.pc @ONLY)
configure_package_config_file(cmake/jitroute-config.cmake.in jitroute-config.cmake
                              INSTALL_DESTINATION lib/cmake/jitroute)
write_basic_package_version_file(jitroute-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES "${PROJECT_BINARY_DIR}/jitroute.pc" DESTINATION lib/pkgconfig)
install(FILES "${PROJECT_BINARY_DIR}/jitroute-config.cmake"
              "${PROJECT_BINARY_DIR}/jitroute-config-version.cmake" DESTINATION lib/cmake/jitroute)

# jitroute as a contributed module of ns-3.36 or later. ns-3 wants a module's headers below its
# folder, so model/ is a link to ../cpp.

get_filename_component(jitroute_module "${CMAKE_CURRENT_SOURCE_DIR}" REALPATH)
if(NOT EXISTS "${jitroute_module}/../Cargo.toml")
  message(FATAL_ERROR "jitroute: this folder needs the rest of its checkout. Link it instead of "
                      "copying it: ln -s CHECKOUT/ns3-module contrib/jitroute")
endif()
if(NS3_STATIC OR NS3_MONOLIB)
  message(FATAL_ERROR "jitroute: static and monolithic builds of ns-3 are not supported. "
                      "Configure with --disable-static --disable-monolib.")
endif()
include("${jitroute_module}/../cmake/rust-core.cmake")

file(GLOB sources RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS model/src/*.cc)
file(GLOB headers RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS model/ns3/*.h)
file(GLOB tests RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS test/*.cc)
list(REMOVE_ITEM headers model/ns3/jitroute-module.h) # ns-3 writes its own.

# The library needs only the modules that it links. The rest is for the tests and examples: ns-3
# enables what this file names. Early releases of dsdv's own test need internet-apps, and do not
# ask for it.
set(test_modules ${libapplications} ${libcsma} ${libdsdv} ${libenergy} ${libflow-monitor}
                 ${libinternet-apps} ${libmesh} ${libolsr} ${libpoint-to-point})

build_lib(
  LIBNAME jitroute
  SOURCE_FILES ${sources}
  HEADER_FILES ${headers}
  LIBRARIES_TO_LINK ${libinternet} ${liblr-wpan} ${libmobility} ${libsixlowpan}
                    ${libtraffic-control} ${libwifi}
  TEST_SOURCES ${tests})
jitroute_link_rust_core(${libjitroute})

if(TARGET "${testjitroute}")
  target_link_libraries(${testjitroute} ${test_modules})
  # Later releases have no wave module, so it is not named as the others are.
  if(TARGET libwave)
    target_link_libraries(${testjitroute} libwave)
    target_compile_definitions(${testjitroute} PRIVATE JITROUTE_TEST_WAVE)
  endif()
endif()

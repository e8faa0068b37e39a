file(GLOB programs RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS programs/*.cc)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WE)
  build_lib_example(
    NAME ${name}
    SOURCE_FILES ${program}
    LIBRARIES_TO_LINK ${libapplications} ${libenergy} ${libinternet} ${liblr-wpan} ${libmobility}
                      ${libpoint-to-point} ${libsixlowpan} ${libwifi})
endforeach()

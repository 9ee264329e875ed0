# From 2.4 on, it bounds the growth of entities.
pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat>=2.4)

# Link it as `tutti_topology`, and include "topology/topology.h".
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(tutti_topology STATIC ${sources})
target_include_directories(tutti_topology PUBLIC ..)
target_link_libraries(tutti_topology PUBLIC tutti_kit PRIVATE PkgConfig::EXPAT)

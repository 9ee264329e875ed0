# What is installed beside the program and the plugins, and the Debian package.
#
# The build tree has the layout of an install, and nothing in either names its own prefix. So a
# plugin builds against both, and an install can be moved.

set(tree ${PROJECT_BINARY_DIR})
file(MAKE_DIRECTORY ${tree}/include ${tree}/share/tutti ${tree}/share/man/man1
  ${tree}/share/bash-completion/completions)

# All that a plugin's author builds with.
include(CMakePackageConfigHelpers)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/plugins/include/tutti ${tree}/include/tutti SYMBOLIC)
set_target_properties(tutti_kit PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${tree}/lib)
configure_file(plugins/package/TuttiConfig.cmake lib/cmake/Tutti/TuttiConfig.cmake COPYONLY)
configure_file(plugins/package/tutti.pc.in lib/pkgconfig/tutti.pc @ONLY)
write_basic_package_version_file(${tree}/lib/cmake/Tutti/TuttiConfigVersion.cmake
  COMPATIBILITY SameMajorVersion)
install(TARGETS tutti_kit ARCHIVE DESTINATION lib)
install(DIRECTORY plugins/include/tutti DESTINATION include)
install(DIRECTORY ${tree}/lib/cmake ${tree}/lib/pkgconfig DESTINATION lib)

# The program writes its own man page and completion, from its table of commands.
set(man_page ${tree}/share/man/man1/tutti.1)
set(completion ${tree}/share/bash-completion/completions/tutti)
add_custom_command(OUTPUT ${man_page} ${completion}
  COMMAND tutti help --format man > ${man_page}
  COMMAND tutti help --format bash > ${completion}
  DEPENDS tutti VERBATIM)
add_custom_target(manual ALL DEPENDS ${man_page} ${completion})
install(FILES ${man_page} DESTINATION share/man/man1)
install(FILES ${completion} DESTINATION share/bash-completion/completions)

foreach(folder schemas examples)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${tree}/share/tutti/${folder} SYMBOLIC)
endforeach()
install(DIRECTORY schemas examples DESTINATION share/tutti USE_SOURCE_PERMISSIONS
  PATTERN CMakeLists.txt EXCLUDE PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION share/doc/tutti)
install(FILES README.md DESTINATION share/doc/tutti OPTIONAL)
install(FILES LICENSE DESTINATION share/doc/tutti RENAME copyright)

# cpack --config build/CPackConfig.cmake
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME tutti)
set(CPACK_PACKAGE_CONTACT "The Tutti project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DIRECTORY ${tree})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Tutti runs several simulation models as one, with the same results on one
thread, many processes or many hosts.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS liblapacke) # loaded at run time, so shlibdeps cannot see it
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, make, gcc | c-compiler, libc6-dev | libc-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-grpcio, python3-protobuf, bash-completion, pkg-config")
include(CPack)

pkg_check_modules(PROTOBUF_C REQUIRED IMPORTED_TARGET libprotobuf-c)
pkg_check_modules(CRYPTO REQUIRED IMPORTED_TARGET libcrypto>=3)
find_library(GRPC_LIBRARY grpc REQUIRED)
find_library(GPR_LIBRARY gpr REQUIRED)
find_program(PROTOC_C protoc-c REQUIRED)

set(schemas ${PROJECT_SOURCE_DIR}/schemas)
add_custom_command(OUTPUT rti.pb-c.c rti.pb-c.h
  COMMAND ${PROTOC_C} --proto_path=${schemas} --c_out=. rti.proto
  DEPENDS ${schemas}/rti.proto)

# Apart from the transport, so that tests can feed them bytes.
add_library(tutti_codec STATIC codec.c program.c ${CMAKE_CURRENT_BINARY_DIR}/rti.pb-c.c)
target_include_directories(tutti_codec PUBLIC ..)
target_include_directories(tutti_codec SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(tutti_codec PUBLIC tutti_kit PkgConfig::PROTOBUF_C)

add_library(tutti-net MODULE
  certificates.c connect.c grpc_log.c hub.c module.c wire.c ../base/problem.c)
target_compile_definitions(tutti-net PRIVATE TUTTI_VERSION="${PROJECT_VERSION}")
target_link_libraries(tutti-net PRIVATE
  tutti_codec ${GRPC_LIBRARY} ${GPR_LIBRARY} PkgConfig::CRYPTO Threads::Threads)
set_target_properties(tutti-net PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
install(TARGETS tutti-net LIBRARY DESTINATION lib)

pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET libmicrohttpd>=0.9.71)
add_library(tutti-serve MODULE page_server.c ../base/problem.c)
target_include_directories(tutti-serve PRIVATE ..)
target_compile_definitions(tutti-serve PRIVATE TUTTI_VERSION="${PROJECT_VERSION}")
target_link_libraries(tutti-serve PRIVATE tutti_kit PkgConfig::MICROHTTPD Threads::Threads)
set_target_properties(tutti-serve PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
install(TARGETS tutti-serve LIBRARY DESTINATION lib)

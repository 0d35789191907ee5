find_package(ZLIB REQUIRED)
pkg_check_modules(FORMATS REQUIRED IMPORTED_TARGET libarchive libmagic libzip simdjson expat icu-uc icu-i18n
                  libcgraph)
find_library(CCTZ cctz REQUIRED)

file(GLOB_RECURSE file_sources CONFIGURE_DEPENDS *.cpp)
add_library(hccc_files STATIC ${file_sources})
hccc_compile_by_folder(hccc_files)
target_link_libraries(hccc_files PUBLIC hccc_engine ZLIB::ZLIB PkgConfig::FORMATS ${CCTZ})

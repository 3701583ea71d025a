# libgouge, shared and static.
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Iconv REQUIRED)
set(GOUGE_REQUIRES yaml-0.1>=0.2 jansson>=2.14 cminpack>=1.3 libzip>=1.5 expat>=2.2)
pkg_check_modules(GOUGE_NEEDS REQUIRED IMPORTED_TARGET ${GOUGE_REQUIRES})

# Gives an imported target a library whose .pc file some distributions leave out.
macro(gouge_add_library target name module header)
  pkg_search_module(${name} QUIET IMPORTED_TARGET ${module})
  if(${name}_FOUND)
    target_link_libraries(${target} INTERFACE PkgConfig::${name})
  else()
    string(TOLOWER ${name} ${name}_LIBRARIES)
    find_library(${name}_LIBRARY NAMES ${${name}_LIBRARIES} openblas HINTS ${GOUGE_NEEDS_LIBRARY_DIRS} REQUIRED)
    find_path(${name}_HEADERS ${header} HINTS ${GOUGE_NEEDS_INCLUDE_DIRS} REQUIRED)
    target_link_libraries(${target} INTERFACE ${${name}_LIBRARY})
    target_include_directories(${target} INTERFACE ${${name}_HEADERS})
  endif()
endmacro()
gouge_add_library(PkgConfig::GOUGE_NEEDS LAPACKE lapacke>=3.6 lapacke.h)
list(APPEND GOUGE_NEEDS_LIBRARIES ${LAPACKE_LIBRARIES} ${CMAKE_DL_LIBS})
target_link_libraries(PkgConfig::GOUGE_NEEDS INTERFACE Iconv::Iconv ${CMAKE_DL_LIBS})

# Where the C library has iconv, another one's header can still come first, as conda's does.
include(CheckSymbolExists)
set(CMAKE_REQUIRED_INCLUDES ${GOUGE_NEEDS_INCLUDE_DIRS})
check_symbol_exists(_LIBICONV_VERSION iconv.h GOUGE_SEPARATE_ICONV)
if(GOUGE_SEPARATE_ICONV)
  find_library(GOUGE_ICONV iconv HINTS ${GOUGE_NEEDS_LIBRARY_DIRS} REQUIRED)
  target_link_libraries(PkgConfig::GOUGE_NEEDS INTERFACE ${GOUGE_ICONV})
  list(APPEND GOUGE_NEEDS_LIBRARIES iconv)
endif()

gouge_sources(sources fluid stability point layer fit case lab result analysis analysis/*)
# The rest of analysis/specimen runs within gouge-specimen.
list(FILTER sources EXCLUDE REGEX "/specimen/[^/]*$")
add_library(gouge_solvers OBJECT ${sources} src/base/file.c src/base/memory.c
  src/analysis/specimen/analysis.c src/analysis/specimen/kinds.c src/analysis/specimen/methods.c src/analysis/specimen/remote.c)
target_link_libraries(gouge_solvers PRIVATE PkgConfig::GOUGE_NEEDS OpenMP::OpenMP_C)
set(objects $<TARGET_OBJECTS:gouge_material> $<TARGET_OBJECTS:gouge_solvers>)

if(GOUGE_HAS_MVEC)
  file(GLOB sources CONFIGURE_DEPENDS src/material/*_lanes.c src/layer/*_lanes.c)
  gouge_add_lanes(gouge ${sources})
  list(APPEND objects $<TARGET_OBJECTS:gouge_avx2> $<TARGET_OBJECTS:gouge_avx512>)
endif()

add_library(gouge_shared SHARED ${objects})
add_library(gouge_static STATIC ${objects})
set_target_properties(gouge_shared PROPERTIES EXPORT_NAME gouge VERSION ${PROJECT_VERSION} SOVERSION 0)
gouge_link_if_known(gouge_shared LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
target_link_libraries(gouge_shared PRIVATE PkgConfig::GOUGE_NEEDS OpenMP::OpenMP_C ${GOUGE_MATH})
target_link_libraries(gouge_static INTERFACE
  $<BUILD_INTERFACE:PkgConfig::GOUGE_NEEDS> $<BUILD_INTERFACE:OpenMP::OpenMP_C>
  "$<INSTALL_INTERFACE:${GOUGE_NEEDS_LIBRARIES};${OpenMP_C_LIB_NAMES}>" ${GOUGE_MATH})
foreach(library gouge_shared gouge_static)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME gouge)
  target_include_directories(${library} INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()

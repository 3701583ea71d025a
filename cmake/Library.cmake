# libgouge, shared and static.
find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
set(GOUGE_REQUIRES yaml-0.1 jansson lapacke libzip expat)
pkg_check_modules(GOUGE_NEEDS REQUIRED IMPORTED_TARGET ${GOUGE_REQUIRES})

# The material needs only libm, so that the host interfaces can link it alone.
gouge_sources(sources base material)
add_library(gouge_material OBJECT ${sources})
gouge_sources(sources stability point layer io run)
add_library(gouge_solvers OBJECT ${sources})
target_link_libraries(gouge_solvers PRIVATE PkgConfig::GOUGE_NEEDS OpenMP::OpenMP_C)
set(objects $<TARGET_OBJECTS:gouge_material> $<TARGET_OBJECTS:gouge_solvers>)

# Each *_lanes.c is compiled again for each instruction set, with glibc's vector functions.
include(CheckLibraryExists)
check_library_exists(mvec _ZGVeN8v_exp "" GOUGE_HAS_MVEC)
set(GOUGE_MATH m)
if(GOUGE_HAS_MVEC)
  file(GLOB sources CONFIGURE_DEPENDS src/*/*_lanes.c)
  add_library(gouge_avx2 OBJECT ${sources})
  target_compile_options(gouge_avx2 PRIVATE -mavx2 -mfma -DGOUGE_LANES=4)
  add_library(gouge_avx512 OBJECT ${sources})
  target_compile_options(gouge_avx512 PRIVATE -mavx512f -mavx512dq -mfma -DGOUGE_LANES=8)
  list(APPEND objects $<TARGET_OBJECTS:gouge_avx2> $<TARGET_OBJECTS:gouge_avx512>)
  add_compile_definitions(GOUGE_VECTOR_KERNELS)
  set(GOUGE_MATH mvec m)
endif()

add_library(gouge_shared SHARED ${objects})
add_library(gouge_static STATIC ${objects})
set_target_properties(gouge_shared PROPERTIES EXPORT_NAME gouge VERSION ${PROJECT_VERSION} SOVERSION 0)
target_link_options(gouge_shared PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
target_link_libraries(gouge_shared PRIVATE PkgConfig::GOUGE_NEEDS OpenMP::OpenMP_C ${GOUGE_MATH})
target_link_libraries(gouge_static INTERFACE
  $<BUILD_INTERFACE:PkgConfig::GOUGE_NEEDS> $<BUILD_INTERFACE:OpenMP::OpenMP_C>
  "$<INSTALL_INTERFACE:${GOUGE_NEEDS_LIBRARIES};${OpenMP_C_LIB_NAMES}>" ${GOUGE_MATH})
foreach(library gouge_shared gouge_static)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME gouge)
  target_include_directories(${library} INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()

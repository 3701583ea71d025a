# The material for other programs. Each library needs only libm.
if(GOUGE_HAS_MVEC)
  gouge_add_lanes(host ../src/material/update_lanes.c)
  target_compile_definitions(host_avx2 PRIVATE GOUGE_LANES_ALIKE)
  target_compile_definitions(host_avx512 PRIVATE GOUGE_LANES_ALIKE)
endif()

function(gouge_host_library target kind name source)
  add_library(${target} ${kind} ${source} host.c $<TARGET_OBJECTS:gouge_material>)
  target_include_directories(${target} PRIVATE .)
  target_link_libraries(${target} PRIVATE m)
  if(GOUGE_HAS_MVEC AND kind STREQUAL SHARED)
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:host_avx2> $<TARGET_OBJECTS:host_avx512>)
  else()
    # Asking for the processor's kind needs libgcc, which a host's own linker may lack.
    target_compile_options(${target} PRIVATE -UGOUGE_VECTOR_KERNELS)
  endif()
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  install(TARGETS ${target})
endfunction()

gouge_host_library(gouge_umat SHARED gouge_umat umat/umat.c)
gouge_host_library(gouge_umat_static STATIC gouge_umat umat/umat.c)
gouge_host_library(gouge_geolab SHARED gouge_geolab numerical-geolab/usermaterial.c)

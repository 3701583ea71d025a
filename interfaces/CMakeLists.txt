# The material for other programs. Each library needs only the C library's mathematics.
function(gouge_host_library target kind name source)
  add_library(${target} ${kind} ${source} host.c $<TARGET_OBJECTS:gouge_material>)
  target_include_directories(${target} PRIVATE .)
  if(kind STREQUAL SHARED)
    target_sources(${target} PRIVATE ${GOUGE_MATERIAL_LANES})
    target_link_libraries(${target} PRIVATE ${GOUGE_MATH})
  else()
    # A host's own linker may not know libmvec.
    target_compile_options(${target} PRIVATE -UGOUGE_VECTOR_KERNELS)
    target_link_libraries(${target} PRIVATE m)
  endif()
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  install(TARGETS ${target})
endfunction()

gouge_host_library(gouge_umat SHARED gouge_umat umat/umat.c)
gouge_host_library(gouge_umat_static STATIC gouge_umat umat/umat.c)
gouge_host_library(gouge_geolab SHARED gouge_geolab numerical-geolab/usermaterial.c)

# The program. Under mpirun it hands over to gouge-mpi, so that plain runs never load MPI.
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-serial>=1.10.7 hdf5>=1.10.7)

# The shared HDF5 loads thirty network libraries that Gouge never calls, which takes a tenth of the
# default run's time. So its static library is used where that links.
option(GOUGE_STATIC_HDF5 "Link HDF5 statically if that is possible" ON)
set(hdf5 PkgConfig::HDF5)
find_library(GOUGE_HDF5_ARCHIVE libhdf5.a PATHS ${HDF5_LIBRARY_DIRS} NO_DEFAULT_PATH)
if(GOUGE_STATIC_HDF5 AND GOUGE_HDF5_ARCHIVE)
  include(CheckSymbolExists)
  set(CMAKE_REQUIRED_INCLUDES ${HDF5_INCLUDE_DIRS})
  set(CMAKE_REQUIRED_LIBRARIES ${GOUGE_HDF5_ARCHIVE} z sz m ${CMAKE_DL_LIBS})
  check_symbol_exists(H5Fcreate hdf5.h GOUGE_HDF5_ARCHIVE_LINKS)
  if(GOUGE_HDF5_ARCHIVE_LINKS)
    set(hdf5 ${CMAKE_REQUIRED_LIBRARIES})
  endif()
endif()

gouge_sources(sources mesh store report paper cli)
list(FILTER sources EXCLUDE REGEX "/(main|blas|ranks_.*|specimen_.*)\\.c$")
add_library(gouge_commands STATIC ${sources})
target_link_libraries(gouge_commands PUBLIC gouge_static ${hdf5})
target_include_directories(gouge_commands SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})

# The report's style and script, as lists of bytes for report/html.c.
foreach(name page.css viewer.js)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/report/${name})
  file(READ src/report/${name} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}00")
  file(CONFIGURE OUTPUT embedded/${name}.inc CONTENT "${bytes}")
endforeach()
target_include_directories(gouge_commands PRIVATE ${PROJECT_BINARY_DIR}/embedded)

add_executable(gouge src/cli/main.c src/cli/blas.c src/cli/ranks_single.c src/cli/specimen_elsewhere.c)
target_link_libraries(gouge PRIVATE gouge_commands)

if(GOUGE_MPI OR GOUGE_SPECIMEN)
  find_package(MPI COMPONENTS C)
endif()
if(GOUGE_MPI AND MPI_C_FOUND)
  add_executable(gouge-mpi src/cli/main.c src/cli/blas.c src/cli/ranks_mpi.c src/cli/specimen_elsewhere.c)
  target_link_libraries(gouge-mpi PRIVATE gouge_commands MPI::MPI_C)
endif()

# Specimens are solved by gouge-specimen, so that no other command loads PETSc.
if(GOUGE_SPECIMEN AND MPI_C_FOUND)
  pkg_search_module(PETSC QUIET IMPORTED_TARGET PETSc>=3.18 petsc>=3.18)
endif()
if(GOUGE_SPECIMEN AND PETSC_FOUND)
  gouge_add_library(PkgConfig::PETSC CBLAS "cblas;blas" cblas.h)
  gouge_sources(sources specimen)
  add_executable(gouge-specimen src/cli/main.c src/cli/blas.c src/cli/ranks_single.c src/cli/specimen_here.c ${sources})
  target_link_libraries(gouge-specimen PRIVATE gouge_commands PkgConfig::PETSC MPI::MPI_C)
  # PETSc has an HDF5 of its own, which must not be given the functions of ours.
  gouge_link_if_known(gouge-specimen LINKER:--exclude-libs,libhdf5.a)
  if(GOUGE_SANITIZE)
    # This file takes a minute to build with UndefinedBehaviorSanitizer.
    set_source_files_properties(src/specimen/cells_lanes.c PROPERTIES COMPILE_OPTIONS -fno-sanitize=undefined)
  endif()
  if(GOUGE_HAS_MVEC)
    gouge_add_lanes(specimen src/specimen/cells_lanes.c src/specimen/fronts_lanes.c)
    target_link_libraries(gouge-specimen PRIVATE specimen_avx2 specimen_avx512)
  endif()
endif()

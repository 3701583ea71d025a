# The program. Under mpirun it hands over to gouge-mpi, so that plain runs never load MPI.
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)
pkg_check_modules(CMINPACK REQUIRED IMPORTED_TARGET cminpack)

gouge_sources(sources store report calibrate study paper cli)
list(FILTER sources EXCLUDE REGEX "/(main|ranks_single|ranks_mpi)\\.c$")
add_library(gouge_commands STATIC ${sources})
target_link_libraries(gouge_commands PUBLIC gouge_static PkgConfig::HDF5 PkgConfig::CMINPACK)

add_executable(gouge src/cli/main.c src/study/ranks_single.c)
target_link_libraries(gouge PRIVATE gouge_commands)

if(GOUGE_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(GOUGE_MPI AND MPI_C_FOUND)
  add_executable(gouge-mpi src/cli/main.c src/study/ranks_mpi.c)
  target_link_libraries(gouge-mpi PRIVATE gouge_commands MPI::MPI_C)
endif()

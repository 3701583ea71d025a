pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
set(GOUGE_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with pytest, numpy, scipy, h5py, openpyxl, xlwt, odfpy and iapws")

add_library(support STATIC unit/support.c unit/every_key.c)
target_compile_definitions(support PRIVATE GOUGE_REFERENCE="${CMAKE_CURRENT_SOURCE_DIR}/reference")
target_link_libraries(support PUBLIC gouge_commands PkgConfig::CMOCKA)
file(GLOB sources CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE support)
  add_test(NAME ${name} COMMAND ${name})
endforeach()
target_link_libraries(test_hosts PRIVATE gouge_umat gouge_geolab)
if(TARGET gouge-specimen)
  set_tests_properties(test_unused_keys PROPERTIES ENVIRONMENT "GOUGE_SPECIMEN=$<TARGET_FILE:gouge-specimen>")
  add_executable(specimen_elements unit/specimen_elements.c)
  target_link_libraries(specimen_elements PRIVATE gouge_specimen support)
  gouge_link_if_known(specimen_elements LINKER:--exclude-libs,libhdf5.a)
  add_test(NAME specimen_elements COMMAND specimen_elements)
  add_test(NAME stress_reservoir_slice
    COMMAND ${GOUGE_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/stress/reservoir.py $<TARGET_FILE:gouge> 14)
  set_tests_properties(stress_reservoir_slice PROPERTIES LABELS long)
  # Open MPI leaks from modules that it unloads, which no suppression can name.
  set_tests_properties(specimen_elements stress_reservoir_slice PROPERTIES ENVIRONMENT LSAN_OPTIONS=detect_leaks=0)
endif()
add_executable(cross_umat cross/umat.c)
target_link_libraries(cross_umat PRIVATE gouge_umat m)
add_test(NAME cross_umat_natively COMMAND cross_umat)

# A locale with a decimal comma, made without installing it.
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
if(NOT EXISTS ${locales}/de_DE.UTF-8)
  file(MAKE_DIRECTORY ${locales})
  execute_process(COMMAND localedef -i de_DE -f UTF-8 ${locales}/de_DE.UTF-8)
endif()
set_tests_properties(test_case PROPERTIES ENVIRONMENT
  "LOCPATH=${locales};LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp")

add_executable(print_water unit/print_water.c)
target_link_libraries(print_water PRIVATE gouge_commands)

add_executable(stress stress/stress.c stress/draw.c)
target_link_libraries(stress PRIVATE gouge_commands)
add_test(NAME stress_slice COMMAND stress 300 8)
add_executable(print_layers stress/print.c stress/draw.c)
target_link_libraries(print_layers PRIVATE gouge_commands)
add_executable(stress_wet stress/wet.c)
target_link_libraries(stress_wet PRIVATE gouge_commands)
add_test(NAME stress_wet_slice COMMAND stress_wet 12)
add_test(NAME stress_brittle_slice
  COMMAND ${GOUGE_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/stress/brittle.py $<TARGET_FILE:gouge> 16 0)
add_test(NAME stress_faults_slice
  COMMAND ${GOUGE_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/stress/faults.py $<TARGET_FILE:gouge> 30)

# Python and Fortran cannot load a library that is built with the sanitizers.
file(GLOB sources CONFIGURE_DEPENDS program/test_*.py)
if(GOUGE_SANITIZE)
  list(FILTER sources EXCLUDE REGEX "python|fortran|docs|added_variable")
else()
  enable_language(Fortran)
  add_executable(umat_triaxial program/umat_triaxial.f90)
  target_link_libraries(umat_triaxial PRIVATE gouge_umat_static)
endif()
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME program_${name} COMMAND ${GOUGE_PYTHON} -B -m pytest -q -p no:cacheprovider ${source})
  set_tests_properties(program_${name} PROPERTIES ENVIRONMENT "GOUGE_BUILD=${PROJECT_BINARY_DIR}")
endforeach()

# These spend their time in solvers that shorter tests also reach, so `make sanitize QUICK=1` leaves
# them out. A cost makes a test start early.
set_tests_properties(test_calibration test_reference_layer test_trust test_unused_keys test_written_case stress_slice
  program_test_resume program_test_specimen_answers program_test_specimen_use program_test_structure
  program_test_specimen_large program_test_specimen_fluid program_test_specimen_rocks program_test_reservoir
  program_test_water program_test_peak program_test_peak_calibration stress_brittle_slice program_test_examples
  program_test_specimen_flow PROPERTIES LABELS long COST 30)
set_tests_properties(program_test_comparing program_test_laboratory PROPERTIES COST 20)
if(NOT GOUGE_SANITIZE)
  set_tests_properties(program_test_docs program_test_python program_test_added_variable PROPERTIES COST 60)
endif()

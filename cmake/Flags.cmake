# Compiler settings for every target.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_definitions(_GNU_SOURCE GOUGE_VERSION="${PROJECT_VERSION}")
include_directories(include src)

# NaN marks missing values, so -ffast-math must never be added.
set(flags -Wall -Wextra -Wshadow -fno-math-errno -ffp-contract=fast)
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  list(APPEND flags -fcx-limited-range)
endif()
if(GOUGE_WERROR)
  list(APPEND flags -Werror)
endif()
if(GOUGE_SANITIZE OR GOUGE_FUZZ)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  list(APPEND flags ${sanitizers} -gline-tables-only)
  add_link_options(${sanitizers})
  # Checks on every local vector make the unrolled kernels many times slower to build and to run.
  # Their vector copies keep the checks on the heap, and leave the rest to the portable copies.
  set(vector_sanitizers -O2 -fno-sanitize=undefined,float-cast-overflow
    "SHELL:-mllvm -asan-stack=0")
endif()
if(GOUGE_FUZZ)
  list(APPEND flags -fsanitize=fuzzer-no-link)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:C>:${flags}>")

# Only some linkers, such as GNU's, know these flags.
include(CheckLinkerFlag)
check_linker_flag(C LINKER:--as-needed GOUGE_LINKER_AS_NEEDED)
if(GOUGE_LINKER_AS_NEEDED)
  add_link_options(LINKER:--as-needed)
endif()
function(gouge_link_if_known target flag)
  check_linker_flag(C ${flag} GOUGE_LINKER_FLAG_OF_${target})
  if(GOUGE_LINKER_FLAG_OF_${target})
    target_link_options(${target} PRIVATE ${flag})
  endif()
endfunction()

# The sources of some folders of src/.
function(gouge_sources result)
  list(TRANSFORM ARGN REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/src/\\1/*.c" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# NAME_avx2 and NAME_avx512: some sources, compiled for those instruction sets.
function(gouge_add_lanes name)
  add_library(${name}_avx2 OBJECT ${ARGN})
  target_compile_options(${name}_avx2 PRIVATE -mavx2 -mfma -DGOUGE_LANES=4 ${vector_sanitizers})
  add_library(${name}_avx512 OBJECT ${ARGN})
  target_compile_options(${name}_avx512 PRIVATE -mavx512f -mavx512dq -mfma -DGOUGE_LANES=8
    ${vector_sanitizers})
endfunction()

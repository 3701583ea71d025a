# A user's project that builds against the installed Gouge.
cmake_minimum_required(VERSION 3.20)
project(User C)
find_package(Gouge 0.1 REQUIRED)
add_executable(shared ${EXAMPLES}/band_width.c)
target_link_libraries(shared PRIVATE Gouge::gouge)
add_executable(static ${EXAMPLES}/band_width.c)
target_link_libraries(static PRIVATE Gouge::gouge_static)

add_executable(stress stress/stress.c stress/draw.c)
target_link_libraries(stress PRIVATE gouge_commands)

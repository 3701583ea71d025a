add_executable(bench main.c fault.c host.c kernel.c layer.c program.c)
target_link_libraries(bench PRIVATE gouge_commands)

/* Gmsh files. A mesh that is accepted has a volume, and a surface. */
#include "mesh/mesh.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    gouge_text bytes = fuzz_text(data, size);
    gouge_mesh mesh = {0};
    gouge_error error;
    if (gouge_mesh_parse(&bytes, 1, &mesh, &error) == GOUGE_OK) {
        fuzz_need(mesh.surface_count > 0);
        for (int c = 0; c < mesh.cell_count; c++)
            fuzz_need(gouge_mesh_cell_size(&mesh, c) >= 0);
    }
    gouge_mesh_free(&mesh);
    gouge_text_free(&bytes);
    return 0;
}

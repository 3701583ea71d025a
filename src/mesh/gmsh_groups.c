/* The names of a Gmsh file's physical groups, and the cells in those of the body. */
#include "mesh/gmsh.h"

#include <string.h>

bool gouge_gmsh_name(const gmsh_file *file, int dimension, int64_t group, char *name) {
    const gmsh_name *names = file->names.items;
    gouge_format(name, sizeof names->name, "%lld", (long long)group);
    for (int i = file->names.count - 1; i >= 0; i--)
        if (names[i].dimension == dimension && names[i].group == group) {
            memcpy(name, names[i].name, sizeof names->name);
            return true;
        }
    return false;
}

/* Groups of one name are one. NULL if there are too many. */
static gouge_body *body_of(const gmsh_file *file, int64_t group, gouge_mesh *mesh) {
    gouge_body fresh = {.name = ""};
    gouge_gmsh_name(file, mesh->dimension, group, fresh.name);
    for (int i = 0; i < mesh->bodies.count; i++)
        if (strcmp(mesh->bodies.items[i].name, fresh.name) == 0)
            return &mesh->bodies.items[i];
    if (mesh->bodies.count == GMSH_MOST_GROUPS)
        return NULL;
    GOUGE_APPEND(mesh->bodies, fresh);
    return mesh->bodies.failed ? NULL : &mesh->bodies.items[mesh->bodies.count - 1];
}

static gouge_status join(const gmsh_file *file, int64_t group, int first, int end, gouge_mesh *mesh,
                         gouge_error *error) {
    const gmsh_element *elements = file->elements.items;
    gouge_body *body = body_of(file, group, mesh);
    if (!body && !mesh->bodies.failed)
        return GOUGE_REFUSE(error, "it has more than %d physical groups", GMSH_MOST_GROUPS);
    for (int i = first; body && i < end; i++)
        GOUGE_APPEND(body->cells, elements[elements[i].original].cell);
    return body && !body->cells.failed ? GOUGE_OK : GOUGE_NO_MEMORY(error);
}

gouge_status gouge_gmsh_bodies(const gmsh_file *file, gouge_mesh *mesh, gouge_error *error) {
    const gmsh_element *elements = file->elements.items;
    const gmsh_member *members = file->members.items;
    int count = 0;
    bool grouped = false; /* group 0 is one only beside others */
    for (; count < file->elements.count && elements[count].dimension == mesh->dimension; count++)
        grouped |= elements[count].group != 0;
    for (int first = 0, end = 0; first < count; first = end) {
        const gmsh_element *e = &elements[first];
        while (end < count && elements[end].entity == e->entity && elements[end].group == e->group)
            end++;
        if (grouped)
            GOUGE_TRY(join(file, e->group, first, end, mesh, error));
        for (int m = 0; m < file->members.count; m++)
            if (members[m].dimension == e->dimension && members[m].entity == e->entity)
                GOUGE_TRY(join(file, members[m].group, first, end, mesh, error));
    }
    return GOUGE_OK;
}

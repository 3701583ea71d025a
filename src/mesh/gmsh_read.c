/* The sections of a Gmsh file. */
#include "mesh/gmsh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *start, *at, *end;
    bool binary_file, binary /* in this section */, old /* format 2.2 */, bad;
    gmsh_file *file;
} reader;

static void skip_blanks(reader *r) {
    r->at += strspn(r->at, " \t\r\n");
}

static void skip_line(reader *r) {
    const char *end = memchr(r->at, '\n', (size_t)(r->end - r->at));
    r->at = end ? end + 1 : r->end;
}

static void take(reader *r, void *value, size_t size) {
    r->bad |= (size_t)(r->end - r->at) < size;
    if (!r->bad) {
        memcpy(value, r->at, size);
        r->at += size;
    }
}

static double real(reader *r) {
    double value = 0;
    if (r->binary) {
        take(r, &value, sizeof value);
    } else {
        skip_blanks(r);
        const char *rest = r->bad ? NULL : gouge_number_read(r->at, &value);
        r->bad |= !rest || !strchr(" \t\r\n", *rest);
        r->at = r->bad ? r->at : rest;
    }
    r->bad |= !isfinite(value);
    return r->bad ? 0 : value;
}

/* A binary file of format 4.1 has eight bytes for a `wide` one. */
static int64_t whole(reader *r, bool wide) {
    int32_t narrow = 0;
    int64_t value = 0;
    if (!r->binary) {
        const double number = real(r);
        r->bad |= number != floor(number) || fabs(number) > 1e15;
        return r->bad ? 0 : (int64_t)number;
    }
    if (wide && !r->old)
        take(r, &value, sizeof value);
    else
        take(r, &narrow, sizeof narrow);
    r->bad |= value < 0;
    return value + narrow;
}

static gouge_status read_format(reader *r, gouge_error *error) {
    const double version = real(r);
    r->binary_file = whole(r, false) != 0;
    const int64_t size = whole(r, false);
    r->old = version < 3;
    if (!r->bad && !(version >= 2 && version < 3) && version != 4.1)
        return GOUGE_REFUSE(error, "it has format %g; save it in format 4.1 or 2.2", version);
    skip_line(r);
    r->binary = r->binary_file;
    if (r->binary && (whole(r, false) != 1 || size != 8))
        return GOUGE_REFUSE(error,
                            "it is a binary file from another kind of machine; save it as text");
    return GOUGE_OK;
}

static void read_names(reader *r) {
    for (int64_t left = whole(r, false); left > 0 && !r->bad; left--) {
        gmsh_name name = {.dimension = whole(r, false)};
        name.group = whole(r, false);
        skip_blanks(r);
        r->bad |= *r->at != '"';
        if (!r->bad)
            gouge_format(name.name, sizeof name.name, "%.*s", (int)strcspn(r->at + 1, "\"\n"),
                         r->at + 1);
        GOUGE_APPEND(r->file->names, name);
        skip_line(r);
    }
}

static void read_entities(reader *r) {
    int64_t counts[4];
    r->binary = r->binary_file;
    for (int d = 0; d < 4; d++)
        counts[d] = whole(r, true);
    for (int d = 0; d < 4; d++)
        for (; counts[d] > 0 && !r->bad; counts[d]--) {
            gmsh_member member = {d, whole(r, false), 0};
            for (int i = 0; i < (d ? 6 : 3); i++)
                real(r);
            for (int64_t left = whole(r, true); left > 0 && !r->bad; left--) {
                member.group = whole(r, false);
                member.group *= member.group < 0 ? -1 : 1;
                GOUGE_APPEND(r->file->members, member);
            }
            for (int64_t left = d ? whole(r, true) : 0; left > 0 && !r->bad; left--)
                whole(r, false);
        }
}

/* The number of blocks of nodes or of elements. Format 2.2 gives that of the items, as text. */
static int64_t begin_list(reader *r) {
    r->binary = r->binary_file && !r->old;
    const int64_t count = whole(r, true);
    for (int i = 0; i < 3 && !r->old; i++)
        whole(r, true);
    if (r->old && !r->bad)
        skip_line(r);
    r->binary = r->binary_file;
    return count;
}

/* In format 2.2 each is followed by its entity, and by its place on that if it is a curve or a
 * surface. */
static void read_parametric_nodes(reader *r) {
    for (int64_t left = begin_list(r); left > 0 && !r->bad; left--) {
        gmsh_node node = {.tag = whole(r, false)};
        for (int k = 0; k < 3; k++)
            node.x[k] = real(r);
        const int64_t dimension = whole(r, false);
        whole(r, false);
        for (int k = 0; k < dimension && dimension < 3; k++)
            real(r);
        GOUGE_APPEND(r->file->nodes, node);
    }
}

static void read_nodes(reader *r) {
    for (int64_t blocks = begin_list(r); blocks > 0 && !r->bad; blocks--) {
        int64_t count = 1, parameters = 0;
        if (!r->old) {
            parameters = whole(r, false);
            whole(r, false);
            parameters *= whole(r, false) != 0;
            count = whole(r, true);
        }
        const int first = r->file->nodes.count;
        for (; count > 0 && !r->bad && !r->file->nodes.failed; count--)
            GOUGE_APPEND(r->file->nodes, (gmsh_node){.tag = whole(r, true)});
        for (int i = first; i < r->file->nodes.count; i++)
            for (int k = 0; k < 3 + parameters && !r->bad; k++) {
                const double value = real(r);
                if (k < 3)
                    r->file->nodes.items[i].x[k] = value;
            }
    }
}

/* Reads the nodes of an element. Those within a side or within the element are passed over. */
static gouge_status read_element(reader *r, int64_t type, gmsh_element e, gouge_error *error) {
    /* For each type of Gmsh: the dimension, the corners, the nodes that are kept, and all nodes. */
    static const int types[][4] = {[1] = {1, 2, 2, 2}, {2, 3, 3, 3},        {2, 4, 4, 4},
                                   {3, 4, 4, 4},       {3, 8, 8, 8},        [8] = {1, 2, 3, 3},
                                   {2, 3, 6, 6},       {2, 4, 8, 9},        {3, 4, 10, 10},
                                   {3, 8, 20, 27},     [15] = {0, 1, 1, 1}, {2, 4, 8, 8},
                                   {3, 8, 20, 20}};
    if (r->bad)
        return GOUGE_OK;
    if (type < 0 || type >= GOUGE_COUNT(types) || !types[type][1])
        return GOUGE_REFUSE(
            error,
            "element %lld has Gmsh's type %lld, such as a prism, a pyramid or one of third order; "
            "use triangles, quadrilaterals, tetrahedra or hexahedra of first or second order",
            (long long)e.tag, (long long)type);
    e.dimension = types[type][0];
    e.corners = types[type][1];
    e.count = types[type][2];
    for (int a = 0; a < types[type][3]; a++) {
        const int64_t node = whole(r, true);
        if (a < e.count)
            e.nodes[a] = node;
    }
    GOUGE_APPEND(r->file->elements, e);
    return GOUGE_OK;
}

static gouge_status read_old_elements(reader *r, gouge_error *error) {
    int64_t type = 0, alike = 0, tags = 0;
    for (int64_t left = begin_list(r); left > 0 && !r->bad; left--, alike--) {
        if (r->binary && alike <= 0) {
            type = whole(r, false);
            alike = whole(r, false);
            tags = whole(r, false);
        }
        gmsh_element e = {.tag = whole(r, false)};
        if (!r->binary) {
            type = whole(r, false);
            tags = whole(r, false);
        }
        for (int64_t i = 0; i < tags && !r->bad; i++) {
            const int64_t tag = whole(r, false);
            e.group = i == 0 ? llabs(tag) : e.group;
            e.entity = i == 1 ? tag : e.entity;
        }
        GOUGE_TRY(read_element(r, type, e, error));
    }
    return GOUGE_OK;
}

static gouge_status read_elements(reader *r, gouge_error *error) {
    for (int64_t blocks = begin_list(r); blocks > 0 && !r->bad; blocks--) {
        whole(r, false);
        const int64_t entity = whole(r, false), type = whole(r, false);
        for (int64_t left = whole(r, true); left > 0 && !r->bad; left--)
            GOUGE_TRY(read_element(r, type, (gmsh_element){.tag = whole(r, true), .entity = entity},
                                   error));
    }
    return GOUGE_OK;
}

static gouge_status read_section(reader *r, const char *name, gouge_error *error) {
    char last[80];
    const int length = gouge_format(last, sizeof last, "$End%s", name);
    r->binary = false;
    if (strcmp(name, "MeshFormat") == 0)
        GOUGE_TRY(read_format(r, error));
    else if (strcmp(name, "PhysicalNames") == 0)
        read_names(r);
    else if (strcmp(name, "Entities") == 0)
        read_entities(r);
    else if (strcmp(name, "Nodes") == 0)
        read_nodes(r);
    else if (strcmp(name, "ParametricNodes") == 0 && r->old)
        read_parametric_nodes(r);
    else if (strcmp(name, "Elements") == 0)
        GOUGE_TRY((r->old ? read_old_elements : read_elements)(r, error));
    else if (strcmp(name, "PartitionedEntities") == 0)
        return GOUGE_REFUSE(
            error, "it is partitioned; save it whole, as Gouge shares it among the ranks itself");
    else {
        const char *end = memmem(r->at, (size_t)(r->end - r->at), last, (size_t)length);
        r->at = end ? end : r->end;
    }
    skip_blanks(r);
    if (!r->bad && gouge_string_starts(r->at, last)) {
        skip_line(r);
        return GOUGE_OK;
    }
    if (r->at == r->end || r->binary_file)
        return GOUGE_REFUSE(error, "its section $%s is cut short or damaged", name);
    int line = 1;
    for (const char *at = r->start; at < r->at; at++)
        line += *at == '\n';
    return GOUGE_REFUSE(error, "line %d has \"%.*s\", which does not belong in its section $%s",
                        line, (int)fmin(30, (double)strcspn(r->at, " \t\r\n")), r->at, name);
}

gouge_status gouge_gmsh_read(const gouge_text *bytes, gmsh_file *file, gouge_error *error) {
    const char *start = gouge_text_string(bytes);
    reader r = {.start = start, .end = start + bytes->length, .file = file};
    r.at = memmem(start, bytes->length, "$MeshFormat", strlen("$MeshFormat"));
    if (!r.at)
        return GOUGE_REFUSE(error, "it has no $MeshFormat, so it is no mesh from Gmsh; `gmsh -2 "
                                   "FILE.geo` or `gmsh -3 FILE.geo` makes one");
    while (r.at < r.end) {
        char name[64];
        const bool opens = *r.at == '$';
        gouge_format(name, sizeof name, "%.*s", (int)strcspn(r.at + opens, " \t\r\n"),
                     r.at + opens);
        skip_line(&r);
        if (opens)
            GOUGE_TRY(read_section(&r, name, error));
        skip_blanks(&r);
    }
    return file->nodes.failed || file->elements.failed || file->members.failed || file->names.failed
               ? GOUGE_NO_MEMORY(error)
               : GOUGE_OK;
}

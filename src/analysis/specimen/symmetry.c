/* Bodies of which only a section, or a half, is solved. */
#include "analysis/specimen/job.h"

gouge_status gouge_specimen_read_symmetry(specimen_job *job, gouge_error *error) {
    const gouge_case *input = job->setup->input;
    gouge_shape *s = &job->shape;
    s->symmetry = (gouge_symmetry)fmax(0, gouge_case_number(input, "specimen.symmetry"));
    job->solver.copies = s->symmetry == GOUGE_MIRROR ? 2 : 1;
    if (s->symmetry != GOUGE_AXIAL && gouge_case_entry(input, "specimen.axis"))
        return GOUGE_REFUSE(error, "specimen.axis is for specimen.symmetry: axial");
    if (s->symmetry == GOUGE_AXIAL && (s->kind == GOUGE_BOX || s->kind == GOUGE_BOREHOLE))
        return GOUGE_REFUSE(error,
                            "specimen.symmetry is axial, which is for a cylinder, a tube or the "
                            "section in a mesh; a %s",
                            s->kind == GOUGE_BOX ? "box is not round"
                                                 : "borehole is solved across its axis");
    if (s->symmetry == GOUGE_AXIAL && job->platens == GOUGE_PLATENS_SLIDING)
        return GOUGE_REFUSE(
            error, "specimen.symmetry is axial, so no platen can slide sideways; use mirror");
    if (s->symmetry == GOUGE_MIRROR &&
        (s->kind == GOUGE_FROM_FILE || s->periodic || gouge_shape_dimension(s) == 2))
        return GOUGE_REFUSE(
            error,
            "specimen.symmetry is mirror, which is for a cylinder, a tube, or a box that has a "
            "depth and is not sheared%s",
            s->kind == GOUGE_FROM_FILE
                ? "; mesh half of the body, and hold u3, rotation1 and rotation2 on the cut"
                : "");
    return GOUGE_OK;
}

/* The axis, from 0, about which the section in a file turns. */
static int find_axis(const specimen_job *job) {
    const gouge_case *input = job->setup->input;
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    if (gouge_case_entry(input, "specimen.axis"))
        return (int)gouge_case_number(input, "specimen.axis") - 1;
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "specimen.boundaries", e));)
        if (strcmp(e->value, "platen") == 0)
            return strcmp(strrchr(e->name, '.'), ".u2") == 0;
    const double slack = 1e-9 * (mesh->high[0] - mesh->low[0]);
    const int axis = mesh->low[0] >= -slack &&
                     (mesh->low[1] < -slack || (mesh->low[0] > slack && mesh->low[1] <= slack));
    gouge_result_warn(job->setup->result,
                      "the section is taken to turn about axis %d, so its %s is the radius; set "
                      "specimen.axis to say which",
                      axis + 1, axis ? "x" : "y");
    return axis;
}

gouge_status gouge_specimen_cut(specimen_job *job, gouge_error *error) {
    specimen_problem *p = &job->solver.problem;
    gouge_mesh *mesh = &p->mesh;
    if (job->shape.symmetry == GOUGE_MIRROR)
        gouge_mesh_cut(mesh, 2, mesh->low[2]);
    if (job->shape.symmetry != GOUGE_AXIAL)
        return GOUGE_OK;
    if (mesh->dimension == 3)
        return GOUGE_REFUSE(error, "specimen.symmetry is axial, which needs a plane mesh of the "
                                   "section, and this one is solid");
    p->settings.axis = job->shape.kind == GOUGE_FROM_FILE ? find_axis(job) : 0;
    const int radial = !p->settings.axis;
    const double *stress = job->setup->state + GOUGE_TAU;
    if (mesh->low[radial] < -1e-9 * mesh->high[radial])
        return GOUGE_REFUSE(error,
                            "specimen.symmetry is axial about axis %d, but the mesh reaches a "
                            "radius of %.4g mm; draw only the half at or beyond zero",
                            p->settings.axis + 1, mesh->low[radial]);
    if (fabs(stress[4 * radial] - stress[8]) > 1e-9 * stress[8])
        return GOUGE_REFUSE(
            error,
            "specimen.symmetry is axial, so initial.stress must be the same along axes %d and 3",
            radial + 1);
    gouge_mesh_cut(mesh, radial, 0);
    mesh->radial = radial + 1;
    return GOUGE_OK;
}

gouge_status gouge_specimen_hold_symmetry(specimen_job *job, gouge_error *error) {
    specimen_problem *p = &job->solver.problem;
    const gouge_mesh *mesh = &p->mesh;
    const int across = mesh->radial ? mesh->radial - 1 : 2;
    for (int node = 0; node < mesh->node_count && job->shape.symmetry != GOUGE_WHOLE; node++) {
        const size_t first = (size_t)GOUGE_FREEDOMS * node;
        p->sliding[first + 2] = 0;
        if (!gouge_mesh_lies_at(mesh, node, across, mesh->radial ? 0 : mesh->low[2]))
            continue;
        for (int f = 0; f < GOUGE_FREEDOMS; f++) {
            if (f < 3 ? f != across : f == 3 + across)
                continue;
            if (p->shift[LOAD_RAMP][first + f] != 0 || p->shift[LOAD_PLATEN][first + f] != 0)
                return GOUGE_REFUSE(
                    error, "specimen.boundaries moves the axis of symmetry sideways, or turns it");
            p->held[first + f] = true;
        }
    }
    return GOUGE_OK;
}

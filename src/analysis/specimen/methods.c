/* What the report says of a specimen. */
#include "analysis/specimen/kinds.h"

void gouge_specimen_describe(gouge_methods *w) {
    if (gouge_result_find(w->result, "runs")) {
        SAY("Each run was a specimen, solved without inertia by Cosserat finite elements with "
            "quadratic displacements and linear rotations, using PETSc (%s). ",
            CITE(CITE_PETSC));
        return;
    }
    const gouge_shape_type *shape = gouge_case_shape(w->input);
    double sizes[2] = {0};
    for (int i = 0; i < 2 && shape->sizes[i]; i++)
        sizes[i] = gouge_case_number(w->input, "specimen.%s", shape->sizes[i]);
    SAY(shape->words, sizes[0], sizes[1]);
    if (gouge_choice_find(shape->keys, "depth") >= 0) {
        SAY_IF(" × %.4g", GIVEN("specimen.depth"));
        SAY(" mm");
    }
    if (gouge_case_entry(w->input, "specimen.platens"))
        SAY(" between %s platens", gouge_case_text(w->input, "specimen.platens"));
    SAY(" was solved %swithout inertia, by Cosserat finite elements with quadratic displacements "
        "and linear rotations",
        IS("specimen.symmetry", "axial")
            ? "with axial symmetry and "
            : (IS("specimen.symmetry", "mirror")
                   ? "with a plane of symmetry and "
                   : (FOUND("solver.dimension") == 2 ? "in plane strain and " : "")));
    SAY_IF(" (%.0f elements", FOUND("solver.elements"));
    SAY_IF(", %.0f unknowns)", FOUND("solver.unknowns"));
    SAY(", using PETSc (%s), in implicit steps of second order with a tolerance of %g. ",
        CITE(CITE_PETSC), GIVEN("specimen.tolerance"));
    if (GIVEN("specimen.notch_depth") > 0)
        SAY("It had a notch %.4g mm deep. ", GIVEN("specimen.notch_depth"));
    if (GIVEN("specimen.weak_size") > 0 && GIVEN("specimen.weak_dip") > 0)
        SAY("A zone of %.4g mm was weakened by %.3g %%. ", GIVEN("specimen.weak_size"),
            100 * GIVEN("specimen.weak_dip"));
    const bool own = FOUND("tube.scatter") > 0;
    if (own || GIVEN("specimen.scatter") > 0)
        SAY("Its strength varied at random by %.3g %% over %.4g mm. ",
            100 * (own ? FOUND("tube.scatter") : GIVEN("specimen.scatter")),
            own ? FOUND("tube.scatter_length_mm") : GIVEN("specimen.scatter_length"));
    if (gouge_result_find(w->result, "rocks"))
        SAY("Some groups of its elements had materials of their own. ");
    if (gouge_case_wets_specimen(w->input))
        SAY("Gouge's own extension coupled it to the flow of pore fluid, with linear pressures. ");
    if (FOUND("tension.opened_share") > 0)
        SAY("By Gouge's own extension, a gap opened where the mean stress reached zero. ");
    gouge_describe_compaction(w);
    gouge_describe_loading(w);
}

#include "paper/findings.h"

void gouge_finding_add(const paper_judge *j, const char *statement, bool agrees, const char *format,
                       ...) {
    char measured[512];
    GOUGE_FORMAT_ARGUMENTS(measured);
    gouge_result_append(j->result, "findings",
                        json_pack("{s:s, s:s, s:b}", "statement", statement, "measured", measured,
                                  "agrees", agrees));
    const char *count = agrees ? "verdicts.agree" : "verdicts.differ";
    gouge_result_put_count(j->result, count, gouge_result_number(j->result, count) + 1);
}

double gouge_finding_number(const paper_judge *j, paper_kind kind, int hold, int test,
                            const char *path) {
    return gouge_result_number(gouge_paper_shear(j->paper, kind, hold, paper_tests[test]), path);
}

const gouge_table *gouge_finding_table(const paper_judge *j, paper_kind kind, int hold, int test,
                                       const char *name) {
    return gouge_result_table(gouge_paper_shear(j->paper, kind, hold, paper_tests[test]), name);
}

double gouge_finding_at(const paper_judge *j, paper_kind kind, int hold, int test,
                        const char *column, double load) {
    return gouge_table_at(gouge_finding_table(j, kind, hold, test, "history"), column, "load",
                          load);
}

gouge_span gouge_finding_span(const gouge_table *table, const char *column) {
    const double *values = gouge_table_column(table, column);
    gouge_span span = FINDING_EMPTY;
    for (size_t i = 0; values && i < table->rows; i++)
        span = finding_widen(span, values[i]);
    return span;
}

static void pass_on_warnings(const gouge_paper *paper, gouge_result *result) {
    for (size_t i = 0; i < paper->count; i++) {
        const json_t *warnings = gouge_result_find(paper->runs[i].result, "warnings");

        for (size_t k = 0; k < json_array_size(warnings); k++)
            gouge_result_warn(
                result, "the %s with %s: %s", gouge_result_text(paper->runs[i].result, "command"),
                paper->runs[i].settings, json_string_value(json_array_get(warnings, k)));
    }
}

void gouge_paper_judge(const gouge_paper *paper, gouge_result *result) {
    const paper_judge j = {paper, result};
    gouge_result_put_count(result, "verdicts.agree", 0);
    gouge_result_put_count(result, "verdicts.differ", 0);
    gouge_findings_of_material(&j);
    gouge_findings_of_tests(&j);
    gouge_findings_of_bands(&j);
    gouge_findings_of_layers(&j);
    gouge_findings_of_permeability(&j);
    pass_on_warnings(paper, result);
}

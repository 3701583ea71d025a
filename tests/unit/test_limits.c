/* The memory of a batch job, and the self-checks that fail a run. */
#include "base/memory.h"
#include "store/folder.h"
#include "support.h"

static void put(const char *name, const char *text) {
    gouge_path_text path;
    gouge_format(path.text, sizeof path.text, "%s", name);
    assert_int_equal(gouge_path_prepare(path, NULL), GOUGE_OK);
    write_file(name, text, strlen(text));
}

TEST(memory_is_that_of_the_tightest_control_group_above_the_process) {
    put("groups2/proc/meminfo", "MemTotal: 900000 kB\nMemAvailable:   800000 kB\n");
    put("groups2/proc/self/cgroup", "0::/slurm/job_7/step_0\n");
    put("groups2/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
    put("groups2/sys/fs/cgroup/slurm/job_7/memory.max", "5000000\n");
    put("groups2/sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
    assert_near(gouge_memory_free("groups2"), 5e6, 0, 0);
    put("groups1/proc/meminfo", "MemAvailable:   800000 kB\n");
    put("groups1/proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7\n");
    put("groups1/sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "7000000\n");
    assert_near(gouge_memory_free("groups1"), 7e6, 0, 0);
    put("groups0/proc/meminfo", "MemAvailable:   800000 kB\n");
    assert_near(gouge_memory_free("groups0"), 1024 * 8e5, 0, 0);
}

static gouge_status end_far_outside(gouge_setup *setup, gouge_error *error) {
    GOUGE_TRY(gouge_setup_material(setup, error));
    const double excess = gouge_case_number(setup->input, "initial.p0");
    gouge_setup_report_checks(setup, &(gouge_checks){.yield_violation = excess}, 1e-3);
    return GOUGE_OK;
}

TEST(a_gross_failure_of_a_self_check_fails_the_run) {
    const gouge_analysis broken = {
        .name = "broken", .sections = "material|initial", .run = end_far_outside};
    for (int gross = 0; gross < 2; gross++) {
        gouge_case *input = case_of("initial.p0=%g", gross ? 1e4 : 0.01);
        gouge_result *result;
        assert_int_equal(gouge_analysis_run(&broken, &(gouge_call){.input = input}, &result, NULL),
                         gross ? GOUGE_FAILED : GOUGE_OK);
        assert_says(gouge_result_summary(result), "outside the yield surface");
        gouge_result_destroy(result);
        gouge_case_destroy(input);
    }
}

RUN_TESTS(T(memory_is_that_of_the_tightest_control_group_above_the_process),
          T(a_gross_failure_of_a_self_check_fails_the_run))

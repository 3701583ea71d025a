/* Case files, units and refusals. */
#include "support.h"

#include <locale.h>

static gouge_case *load(const char *text, size_t length, gouge_status expected,
                        gouge_error *error) {
    gouge_case *input = gouge_case_create();
    write_file("case_test.yaml", text, length);
    assert_int_equal(gouge_case_load(input, "case_test.yaml", error), expected);
    return input;
}

static void refused(const char *text, const char *place, const char *words) {
    gouge_error error;
    gouge_case_destroy(load(text, strlen(text), GOUGE_BAD_INPUT, &error));
    assert_says(error.message, place);
    assert_says(error.message, words);
}

TEST(units_are_converted) {
    const char text[] = "initial: {p0: 200000 kPa, porosity: 22.8 %}\nmaterial: {d_max: 0.5e-3m, "
                        "solid_density: 2645 kg/m3, friction_angle: 30 deg}\n";
    gouge_case *input = load(text, strlen(text), GOUGE_OK, NULL);
    assert_near(gouge_case_number(input, "initial.p0"), 200, 1e-15, 0);
    assert_near(gouge_case_number(input, "initial.porosity"), 0.228, 1e-15, 0);
    assert_near(gouge_case_number(input, "material.d_max"), 0.5, 1e-15, 0);
    assert_near(gouge_case_number(input, "material.solid_density"), 2.645e-3, 1e-15, 0);
    assert_near(gouge_case_number(input, "material.friction_angle"), GOUGE_PI / 6, 1e-15, 0);
    gouge_case_destroy(input);
}

TEST(mistakes_are_refused_with_their_place) {
    refused("initial:\n  p0: -200\n", "case_test.yaml:2", "compression is positive");
    refused("layer:\n\n  hieght: 5\n", "case_test.yaml:3", "layer.height");
    refused("initial:\n  p0: 1\n  p0: 2\n", "case_test.yaml:3", "repeated");
    refused("initial:\n  p0: 5 mm\n", "case_test.yaml:2", "initial.p0");
    refused("material:\n  friction_angle: 30\n", "case_test.yaml:2", "deg");
    refused("initial:\n  chi: 1.5\n", "case_test.yaml:2", "0 to 1");
    refused("initial:\n  p0: 1,5\n", "case_test.yaml:2", "initial.p0");
    refused("initial: {p0: .nan}\n", "case_test.yaml:1", "not a number");
    refused("layer: {elements: 1e9}\n", "case_test.yaml:1", "200000");
    refused("", "case_test.yaml", "empty");
    refused("format: 2\n", "case_test.yaml:1", "format");
    refused("initial: [\n", "case_test.yaml:", "");
}

TEST(swapped_parameters_are_both_named) {
    gouge_error error;
    run_to(GOUGE_BAD_INPUT, &error, gouge_point_run, "material.d_min=0.5 material.d_max=0.001");
    assert_says(error.message, "material.d_min (0.5 mm) must be below material.d_max");
    run_to(GOUGE_BAD_INPUT, &error, gouge_point_run,
           "material.alpha_upper=0.25 material.alpha_lower=0.2");
    assert_says(error.message, "material.alpha_upper (0.25) must be below material.alpha_lower");
}

TEST(huge_deep_and_aliased_files_are_refused) {
    gouge_text text = {0};
    gouge_text_add(&text, "loading: ");
    for (int i = 0; i < 5000; i++)
        gouge_text_add(&text, "[");
    refused(text.data, "case_test.yaml", "");
    gouge_text_clear(&text);
    for (int i = 0; i < 600000; i++)
        gouge_text_add(&text, "# a long comment, many times over\n");
    refused(text.data, "case_test.yaml", "limit");
    gouge_text_clear(&text);
    gouge_text_add(&text, "surface: {chi: [&a 0.5");
    for (int i = 0; i < 200; i++)
        gouge_text_add(&text, ", *a");
    refused(text.data, "case_test.yaml", "aliases are limited");
    gouge_text_free(&text);
}

TEST(windows_encodings_are_read) {
    const char plain[] = "initial:\r\n  p0: 150\r\n",
               marked[] = "\xEF\xBB\xBFinitial:\r\n  p0: 150\r\n";
    char wide[2 * sizeof plain] = "\xFF\xFE";
    for (size_t i = 0; plain[i]; i++)
        wide[2 + 2 * i] = plain[i];
    gouge_case *inputs[] = {load(marked, strlen(marked), GOUGE_OK, NULL),
                            load(wide, sizeof wide, GOUGE_OK, NULL)};
    for (int i = 0; i < GOUGE_COUNT(inputs); i++) {
        assert_near(gouge_case_number(inputs[i], "initial.p0"), 150, 0, 0);
        gouge_case_destroy(inputs[i]);
    }
}

/* The build makes this locale where it can. */
TEST(a_german_host_keeps_the_decimal_point) {
    if (!setlocale(LC_ALL, "de_DE.UTF-8"))
        skip();
    assert_string_equal(localeconv()->decimal_point, ",");
    gouge_result *r = run(gouge_point_run, "initial.p0=150.5 output.points=1");
    assert_says(gouge_result_summary(r), "\"p_MPa\": 150.5");
    gouge_result_destroy(r);
    setlocale(LC_ALL, "C");
}

RUN_TESTS(T(units_are_converted), T(mistakes_are_refused_with_their_place),
          T(swapped_parameters_are_both_named), T(huge_deep_and_aliased_files_are_refused),
          T(windows_encodings_are_read), T(a_german_host_keeps_the_decimal_point))

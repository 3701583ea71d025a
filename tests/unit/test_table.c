/* Text tables as people save them. The numbers are made up, and stand for nothing. */
#include "base/csv.h"
#include "base/random.h"
#include "lab/lab.h"
#include "support.h"

static gouge_status read_points(const char *text, const char *keys, gouge_table *table,
                                gouge_error *error) {
    gouge_text notes = {0};
    write_file("table_test.csv", text, strlen(text));
    gouge_case *input = case_of("table.file=table_test.csv %s", keys);
    *table = (gouge_table){0};
    gouge_lab lab;
    gouge_status status = gouge_lab_open(&lab, input, "table", GOUGE_FOR_STRESSES, &notes, error);
    if (status == GOUGE_OK)
        status = gouge_lab_read_points(&lab, table, error);
    gouge_lab_free(&lab);
    gouge_case_destroy(input);
    gouge_text_free(&notes);
    return status;
}

TEST(every_spelling_gives_the_same_points) {
    static const char *const files[][2] = {
        {"p (MPa),q (MPa)\n10.5,20\n30,40.25\n", ""},
        {"\xEF\xBB\xBFp [MPa];q [MPa]\r\n10,5;20\r\n30;40,25\r\n", ""},
        {"Mean Effective Stress\tDeviator stress\rkPa\tbar\r10500\t200\r30000\t402.5\r", ""},
        {"Sample 7, \"dry\"\n\n2\n\nP' (MPa),Q (GPa),\n10.5,0.02,\n\n30,0.04025,\n,,\n", ""},
        {"# a note\n  p     q\n [MPa] [MPa]\n 10.5  20\n 30    40.25\n", ""},
        {"name,p （MPa）,q （MPa）\na,10.5,20\nb,30,40.25\nTotal,40.5,60.25\n", ""},
        {"name,q_mpa,p_mpa\n\"a, b\",20,10.5\nc,40.25,30\n", ""},
        {"p (N/mm\xB2),q (N/mm\xB2)\n10.5,20\n30,40.25", ""},
        {"-10.5,20\n-30,40.25\n",
         "table.columns.p=1 table.columns.q=2 table.units.p=MPa table.units.q=MPa table.negate=p"},
        {"# at 20 C and 5 MPa\n10.5 20\n30 40.25\n",
         "table.columns.p=1 table.columns.q=2 table.units.p=MPa table.units.q=MPa"},
        {"rock,p (MPa),q (MPa)\nA,10.5,20\nZ,1,1\nA,30,40.25\n", "table.select=A"}};
    for (int i = 0; i < GOUGE_COUNT(files); i++) {
        gouge_table table;
        gouge_error error;
        if (read_points(files[i][0], files[i][1], &table, &error) != GOUGE_OK)
            fail_msg("file %d: %s", i, error.message);
        assert_int_equal(table.rows, 2);
        for (int k = 0; k < 4 && table.values; k++)
            assert_near(table.values[k % 2][k / 2], ((double[]){10.5, 20, 30, 40.25})[k], 1e-14, 0);
        gouge_table_free(&table);
    }
}

TEST(doubt_is_refused_with_its_cause) {
    static const char *const files[][2] = {
        {"p,q\n1,2\n3,4\n", "table.units.p"},
        {"p (MPa),q (MPa)\n1,2\n3,4O\n5,6\n", "line 3, column 2"},
        {"p (MPa),q (mm)\n1,2\n3,4\n", "mm"},
        {"p (MPa),width (MPa)\n1,2\n3,4\n", "table.columns.q"},
        {"p (MPa),q (MPa),q (kPa)\n1,2,3\n3,4,5\n", "could both hold q"},
        {"p (MPa),q (MPa)\n1,2\n3,4,5\n", "line 3"},
        {"# at 20 C and 5 MPa\np (MPa),q (MPa)\n", "no row has two numbers"},
        {"", "table_test.csv"}};
    for (int i = 0; i < GOUGE_COUNT(files); i++) {
        gouge_table table;
        gouge_error error;
        assert_int_equal(read_points(files[i][0], "", &table, &error), GOUGE_BAD_INPUT);
        assert_says(error.message, files[i][1]);
        gouge_table_free(&table);
    }
}

TEST(written_text_is_no_formula) {
    gouge_text text = {0};
    gouge_csv_cell("=SUM(A1,\"x\")", &text);
    assert_string_equal(text.data, "\"'=SUM(A1,\"\"x\"\")\"");
    gouge_text_free(&text);
}

TEST(numbers_are_written_as_printf_would) {
    uint64_t seed = 1;
    gouge_text text = {0};
    for (int i = 0; i < 200000; i++) {
        const double digits =
            i % 2 ? gouge_random_normal(&seed) : round(1e3 * gouge_random_normal(&seed)) + 0.5;
        const double value = (i % 7 ? digits : 1) * pow(10, i % 61 - 30);
        char expected[32];
        gouge_format(expected, sizeof expected, "%.10g", value);
        gouge_text_clear(&text);
        gouge_text_number(&text, value);
        assert_string_equal(text.data, expected);
    }
    gouge_text_free(&text);
}

RUN_TESTS(T(numbers_are_written_as_printf_would), T(every_spelling_gives_the_same_points),
          T(doubt_is_refused_with_its_cause), T(written_text_is_no_formula))

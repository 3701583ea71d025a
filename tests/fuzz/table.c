/* Text tables and workbooks. Input that starts with "<" becomes a sheet within a sound archive,
 * whose checksums would otherwise stop nearly every mutation. */
#include "fuzz.h"
#include "lab/log.h"

#include <stdlib.h>
#include <string.h>
#include <zip.h>

static void add_part(zip_t *archive, const char *name, const void *bytes, size_t size) {
    const zip_int64_t index =
        zip_file_add(archive, name, zip_source_buffer(archive, bytes, size, 0), 0);
    zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0);
}

static gouge_text workbook_of(const uint8_t *data, size_t size) {
    static const char book[] =
        "<workbook xmlns:r='r'><sheets><sheet name='a' r:id='1'/></sheets></workbook>";
    static const char links[] =
        "<Relationships><Relationship Id='1' Target='sheet.xml'/></Relationships>";
    zip_source_t *memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *archive = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    zip_source_keep(memory);
    add_part(archive, "xl/workbook.xml", book, strlen(book));
    add_part(archive, "xl/_rels/workbook.xml.rels", links, strlen(links));
    add_part(archive, "xl/sheet.xml", data, size);
    add_part(archive, "xl/sharedStrings.xml", data, size);
    zip_close(archive);
    gouge_text bytes = {0};
    char buffer[4096];
    zip_source_open(memory);
    for (zip_int64_t length; (length = zip_source_read(memory, buffer, sizeof buffer)) > 0;)
        gouge_text_append(&bytes, buffer, (size_t)length);
    zip_source_close(memory);
    zip_source_free(memory);
    return bytes;
}

static void read_tests(const gouge_lab *lab) {
    static const gouge_quantity quantities[] = {GOUGE_AXIAL_STRAIN, GOUGE_Q, GOUGE_RADIAL_STRESS};
    double *values[3];
    bool read[3];
    for (int i = 0; i < 3; i++)
        read[i] = gouge_lab_values(lab, quantities[i], &values[i], NULL) == GOUGE_OK;
    const gouge_log log = {lab, values[0], values[1], read[2] ? values[2] : NULL, 0.02, true};
    gouge_pieces found = {.storage = NULL};
    if (read[0] && read[1] && gouge_log_split(&log, &found, NULL) == GOUGE_OK) {
        for (int i = 0; i < found.count; i++) {
            gouge_log_trim(&log, &found.pieces[i]);
            fuzz_need(found.pieces[i].count > 0);
        }
    }
    free(found.storage);
    for (int i = 0; i < 3; i++)
        free(values[i]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    gouge_text bytes = size && data[0] == '<' ? workbook_of(data, size) : fuzz_text(data, size),
               notes = {0}, clean = {0};
    gouge_case *input = gouge_case_create();
    gouge_lab lab = {.input = input, .key = "table", .path = "table", .notes = &notes};
    gouge_table table = {0};
    gouge_error error;
    if (gouge_lab_parse(&lab, &bytes, &error) == GOUGE_OK) {
        gouge_lab_write(&lab, &clean, &error);
        gouge_lab_read_points(&lab, &table, &error);
        gouge_table_free(&table);
        gouge_lab_read_grading(&lab, &table, &error);
        gouge_table_free(&table);
        gouge_lab_read_velocity(&lab, &table, &error);
        read_tests(&lab);
    }
    gouge_table_free(&table);
    gouge_lab_free(&lab);
    gouge_case_destroy(input);
    gouge_text_free(&bytes);
    gouge_text_free(&notes);
    gouge_text_free(&clean);
    return 0;
}

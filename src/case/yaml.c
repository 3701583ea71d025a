/* Reads a YAML document into a case, as dotted keys. */
#include "base/array.h"
#include "base/file.h"
#include "case/case.h"

#include <string.h>
#include <yaml.h>

enum { MOST_BYTES = 16 << 20, MOST_DEPTH = 10, MOST_ALIASES = 100, MOST_NODES = 300000 };

typedef struct {
    gouge_case *input;
    yaml_document_t document;
    gouge_origin origin;
    int nodes; /* visited, counting each use of an alias */
} reader;

#define REFUSE_AT(r, mark, error, ...)                                                             \
    (gouge_error_set(error, __VA_ARGS__),                                                          \
     gouge_error_prefix(error, "%s:%zu", (r)->origin.source, (mark).line + 1), GOUGE_BAD_INPUT)

static gouge_status syntax_error(const reader *r, const yaml_parser_t *parser, gouge_error *error) {
    return REFUSE_AT(r, parser->problem_mark, error, "not valid YAML: %s%s",
                     parser->problem ? parser->problem : "out of memory",
                     parser->error == YAML_SCANNER_ERROR
                         ? " (indent with spaces, and put a space after each colon)"
                         : "");
}

/* Runs through the events first, so that a hostile file is refused before a tree is built. */
static gouge_status check_limits(const reader *r, yaml_parser_t *parser, gouge_error *error) {
    int depth = 0, aliases = 0, documents = 0;
    for (yaml_event_type_t type = YAML_NO_EVENT; type != YAML_STREAM_END_EVENT;) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event))
            return syntax_error(r, parser, error);
        const yaml_mark_t mark = event.start_mark;
        type = event.type;
        const bool content = type == YAML_MAPPING_START_EVENT ||
                             type == YAML_SEQUENCE_START_EVENT ||
                             (type == YAML_SCALAR_EVENT && event.data.scalar.length > 0);
        const bool anchored =
            (type == YAML_SCALAR_EVENT && event.data.scalar.anchor) ||
            (type == YAML_MAPPING_START_EVENT && event.data.mapping_start.anchor) ||
            (type == YAML_SEQUENCE_START_EVENT && event.data.sequence_start.anchor);
        yaml_event_delete(&event);
        depth += (type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT) -
                 (type == YAML_MAPPING_END_EVENT || type == YAML_SEQUENCE_END_EVENT);
        aliases += type == YAML_ALIAS_EVENT || anchored;
        documents += type == YAML_DOCUMENT_START_EVENT;
        if (depth > MOST_DEPTH)
            return REFUSE_AT(r, mark, error, "nesting is limited to %d levels", MOST_DEPTH);
        if (aliases > MOST_ALIASES)
            return REFUSE_AT(r, mark, error, "anchors and aliases are limited to %d", MOST_ALIASES);
        if (documents > 1 && content)
            return REFUSE_AT(r, mark, error,
                             "a case file holds one YAML document, and this is a second");
    }
    return GOUGE_OK;
}

/* NULL unless the node is a scalar that C can hold. */
static char *scalar_of(const yaml_node_t *node) {
    char *value = (char *)node->data.scalar.value;
    return node->type == YAML_SCALAR_NODE && strlen(value) == node->data.scalar.length ? value
                                                                                       : NULL;
}

/* Nothing at all, or YAML's words for that. */
static bool is_null(const yaml_node_t *node) {
    return scalar_of(node) &&
           (!*scalar_of(node) || (node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                                  gouge_choice_find("~|null|Null|NULL", scalar_of(node)) >= 0));
}

static gouge_status put(reader *r, const char *name, const char *value, yaml_mark_t mark,
                        gouge_error *error) {
    gouge_origin origin = r->origin;
    origin.line = (int)mark.line + 1;
    return gouge_case_put(r->input, name, value, origin, error);
}

static gouge_status read_list(reader *r, const char *name, const yaml_node_t *node,
                              gouge_error *error) {
    gouge_text items = {0};
    gouge_status status = GOUGE_OK;
    for (const yaml_node_item_t *item = node->data.sequence.items.start;
         item < node->data.sequence.items.top && status == GOUGE_OK; item++) {
        const yaml_node_t *child = yaml_document_get_node(&r->document, *item);
        const char *value = scalar_of(child);
        if (!value || !*value || strchr(value, '\n') || ++r->nodes > MOST_NODES)
            status =
                REFUSE_AT(r, child->start_mark, error, "%s takes a list of plain values", name);
        else
            gouge_text_format(&items, "%s%s", items.length ? "\n" : "", value);
    }
    if (status == GOUGE_OK)
        status = items.failed ? GOUGE_NO_MEMORY(error)
                              : put(r, name, gouge_text_string(&items), node->start_mark, error);
    gouge_text_free(&items);
    return status;
}

static gouge_status walk(reader *r, const char *name, const yaml_node_t *node, yaml_mark_t mark,
                         int depth, gouge_error *error);

/* The pairs of a mapping with those that its merge key "<<" brings. Of two with the same key, the
 * mapping's own counts, and then that of the earlier merge. */
typedef struct {
    const yaml_node_t *key, *value;
} pair;
typedef GOUGE_ARRAY(pair) pair_list;

static const pair *pair_named(const pair_list *pairs, int from, const char *word) {
    for (int i = from; i < pairs->count; i++)
        if (strcmp(scalar_of(pairs->items[i].key), word) == 0)
            return &pairs->items[i];
    return NULL;
}

static gouge_status collect_own(reader *r, const char *name, const yaml_node_t *node,
                                pair_list *pairs, pair *merge, gouge_error *error) {
    const int first = pairs->count;
    for (const yaml_node_pair_t *at = node->data.mapping.pairs.start;
         at < node->data.mapping.pairs.top; at++) {
        const pair next = {yaml_document_get_node(&r->document, at->key),
                           yaml_document_get_node(&r->document, at->value)};
        char *word = scalar_of(next.key);
        if (!word)
            return REFUSE_AT(r, next.key->start_mark, error, "a key must be a plain word");
        if (pairs->count > GOUGE_MOST_ENTRIES)
            return REFUSE_AT(r, next.key->start_mark, error, "a case is limited to %d keys",
                             GOUGE_MOST_ENTRIES);
        const bool merges = strcmp(word, "<<") == 0;
        const pair *before = merges && merge->key ? merge : pair_named(pairs, first, word);
        if (before)
            return REFUSE_AT(r, next.key->start_mark, error,
                             "%s%s%s: the key is repeated; it is first given on line %zu", name,
                             *name ? "." : "", word, before->key->start_mark.line + 1);
        if (merges)
            *merge = next;
        else if (!pair_named(pairs, 0, word))
            GOUGE_APPEND(*pairs, next);
    }
    return pairs->failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is limited
static gouge_status collect(reader *r, const char *name, const yaml_node_t *node, int depth,
                            pair_list *pairs, gouge_error *error) {
    if (node->type != YAML_MAPPING_NODE || depth > MOST_DEPTH || ++r->nodes > MOST_NODES)
        return REFUSE_AT(r, node->start_mark, error,
                         "\"<<\" takes a mapping or a list of them, to a limit of %d levels",
                         MOST_DEPTH);
    pair merge = {0};
    GOUGE_TRY(collect_own(r, name, node, pairs, &merge, error));
    if (!merge.key)
        return GOUGE_OK;
    if (merge.value->type != YAML_SEQUENCE_NODE)
        return collect(r, name, merge.value, depth + 1, pairs, error);
    for (const yaml_node_item_t *item = merge.value->data.sequence.items.start;
         item < merge.value->data.sequence.items.top; item++)
        GOUGE_TRY(
            collect(r, name, yaml_document_get_node(&r->document, *item), depth + 1, pairs, error));
    return GOUGE_OK;
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is limited
static gouge_status walk_mapping(reader *r, const char *name, const yaml_node_t *node, int depth,
                                 gouge_error *error) {
    pair_list pairs = {0};
    gouge_status status = collect(r, name, node, depth, &pairs, error);
    const pair *all = pairs.items;
    for (int i = 0; status == GOUGE_OK && i < pairs.count; i++) {
        char child[2 * GOUGE_KEY_SIZE];
        gouge_format(child, sizeof child, "%s%s%s", name, *name ? "." : "",
                     gouge_string_trim(scalar_of(all[i].key)));
        status = walk(r, child, all[i].value, all[i].key->start_mark, depth + 1, error);
    }
    free(pairs.items);
    return status;
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is limited
static gouge_status walk(reader *r, const char *name, const yaml_node_t *node, yaml_mark_t mark,
                         int depth, gouge_error *error) {
    if (depth > MOST_DEPTH || ++r->nodes > MOST_NODES)
        return REFUSE_AT(r, mark, error, "aliases expand past the limit of %d levels or %d values",
                         MOST_DEPTH, MOST_NODES);
    const bool section = !*name || gouge_key_is_section(r->input->schema, name);
    if (node->type == YAML_MAPPING_NODE)
        return node->data.mapping.pairs.top > node->data.mapping.pairs.start || section
                   ? walk_mapping(r, name, node, depth, error)
                   : put(r, name, "", mark, error);
    if (section && is_null(node))
        return GOUGE_OK;
    if (!*name)
        return REFUSE_AT(r, mark, error, "a case is a mapping of sections, such as \"initial:\"");
    if (node->type == YAML_SCALAR_NODE)
        return put(r, name,
                   scalar_of(node) && !is_null(node) ? gouge_string_trim(scalar_of(node)) : "",
                   mark, error);
    char child[2 * GOUGE_KEY_SIZE];
    gouge_format(child, sizeof child, "%s.1", name);
    if (!gouge_key_is_section(r->input->schema, child)) {
        const gouge_key *key = NULL;
        if (gouge_key_resolve(r->input->schema, name, child, &key, NULL) == GOUGE_OK &&
            !(key->flags & GOUGE_LIST))
            return REFUSE_AT(r, mark, error, "%s takes one value, not a list", name);
        return key ? read_list(r, name, node, error) : put(r, name, "", mark, error);
    }
    /* A list replaces that of an earlier source. */
    const gouge_entry *old = gouge_case_below(r->input, name, NULL);
    if (old && !r->origin.inherited && strcmp(old->source, r->origin.source) != 0)
        gouge_case_clear(r->input, name);
    const yaml_node_item_t *first = node->data.sequence.items.start;
    for (const yaml_node_item_t *item = first; item < node->data.sequence.items.top; item++) {
        const yaml_node_t *value = yaml_document_get_node(&r->document, *item);
        const int before = r->input->count;
        gouge_format(child, sizeof child, "%s.%td", name, item - first + 1);
        GOUGE_TRY(walk(r, child, value, value->start_mark, depth + 1, error));
        if (r->input->count == before && !r->origin.inherited &&
            gouge_case_length(r->input, name) <= item - first)
            return REFUSE_AT(r, value->start_mark, error, "%s is empty", child);
    }
    return GOUGE_OK;
}

gouge_status gouge_case_parse(gouge_case *input, gouge_text *bytes, gouge_origin origin,
                              gouge_error *error) {
    gouge_status status = gouge_text_decode(bytes, error);
    if (status != GOUGE_OK)
        gouge_error_prefix(error, "%s", origin.source);
    reader r = {.input = input, .origin = origin};
    for (int pass = 0; pass < 2 && status == GOUGE_OK; pass++) {
        yaml_parser_t parser;
        if (!yaml_parser_initialize(&parser))
            return GOUGE_NO_MEMORY(error);
        yaml_parser_set_input_string(&parser, (const unsigned char *)gouge_text_string(bytes),
                                     bytes->length);
        if (pass == 0) {
            status = check_limits(&r, &parser, error);
        } else if (yaml_parser_load(&parser, &r.document)) {
            const yaml_node_t *root = yaml_document_get_root_node(&r.document);
            status =
                root ? walk(&r, "", root, root->start_mark, 0, error)
                     : GOUGE_REFUSE(error,
                                    "%s: the file is empty; leave it out to run the default case",
                                    origin.source);
            yaml_document_delete(&r.document);
        } else {
            status = syntax_error(&r, &parser, error);
        }
        yaml_parser_delete(&parser);
    }
    return status;
}

gouge_status gouge_case_read(gouge_case *input, gouge_origin origin, gouge_error *error) {
    gouge_text bytes = {0};
    gouge_status status = gouge_file_read(origin.source, MOST_BYTES, &bytes, error);
    const int before = input->count;
    if (status == GOUGE_OK)
        status = gouge_case_parse(input, &bytes, origin, error);
    if (status == GOUGE_OK && origin.inherited && input->count == before &&
        !strstr(gouge_text_string(&bytes), "material"))
        status = GOUGE_REFUSE(error, "%s has no material section", origin.source);
    gouge_text_free(&bytes);
    return status;
}

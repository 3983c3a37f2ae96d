/* Reads the known answers of tests/data/sage, which the Rust tests use too. Run the tests from the top of the checkout. */
#ifndef KNOWN_ANSWERS_H
#define KNOWN_ANSWERS_H

#include "handles.h"

/* Where a JSON value starts, or NULL for one that is not there. The files have no escapes in their strings. */
typedef const char *json;

static inline json end_of(json value) {
    if (*value == '"') return strchr(value + 1, '"') + 1;
    if (*value != '[' && *value != '{') return value + strcspn(value, ",]}");
    for (int depth = 0;; value++) {
        depth += (*value == '[' || *value == '{') - (*value == ']' || *value == '}');
        if (depth == 0) return value + 1;
    }
}

static inline json next_value(const char *text) {
    text += strspn(text, " \r\n,:");
    return *text == ']' || *text == '}' ? NULL : text;
}

/* Goes through an array, or through an object's keys and values. */
#define EACH(value, array) for (json value = next_value((array) + 1); value; value = next_value(end_of(value)))

static inline size_t count_of(json array) {
    size_t count = 0;
    EACH(value, array) count++;
    return count;
}

static inline json item(json array, size_t index) {
    EACH(value, array) if (index-- == 0) return value;
    return NULL;
}

static inline int is_text(json value, const char *text) {
    return *value == '"' && strncmp(value + 1, text, strlen(text)) == 0 && value[1 + strlen(text)] == '"';
}

static inline json member(json object, const char *key) {
    EACH(value, object) if (is_text(value, key) && *end_of(value) == ':') return next_value(end_of(value));
    return NULL;
}

static inline long number(json value) { return strtol(value, NULL, 10); }

static inline size_t *sizes_in(json array) {
    size_t count = 0, *sizes = array_of(count_of(array), sizeof *sizes);
    EACH(value, array) sizes[count++] = (size_t)number(value);
    return sizes;
}

static inline int32_t *weights_in(json array) {
    int32_t *weights = array_of(count_of(array), sizeof *weights);
    for (size_t i = 0; i < count_of(array); i++) weights[i] = (int32_t)number(item(array, i));
    return weights;
}

/* The bytes of a string of hex, or of all such strings in an array, one after the other. */
static inline bytes hex(json value) {
    bytes out = room(0);
    if (*value == '[') {
        EACH(part, value) out = joined(out, hex(part));
        return out;
    }
    out = room((size_t)(end_of(value) - value - 2) / 2);
    for (size_t i = 0; i < out.len; i++) {
        const char digits[] = {value[1 + 2 * i], value[2 + 2 * i], 0};
        out.data[i] = (uint8_t)strtol(digits, NULL, 16);
    }
    return out;
}

/* The case that is being checked, and its members. */
static json known;
static inline bytes known_bytes(const char *key) { return hex(member(known, key)); }
static inline size_t known_size(const char *key) { return (size_t)number(member(known, key)); }
static inline skr_poly *known_poly(const char *key) { return poly_from(known_bytes(key)); }
static inline uint32_t known_model(void) {
    return is_text(member(known, "model"), "shared_values") ? SKR_ERRORS_SHARED_VALUES : SKR_ERRORS_SHARED_LOCATIONS;
}

static inline void use_known_ring(void) {
    json given = member(known, "field"), scalars = member(given, "modulus");
    uint32_t twist = member(known, "twist") ? (uint32_t)known_size("twist") : 1;
    OK(skr_field_new_with_modulus((uint32_t)number(member(given, "q")), (uint32_t)number(member(given, "base_modulus")),
                                  (const uint32_t *)weights_in(scalars), count_of(scalars), &field));
    keep_field(field);
    if (member(known, "beta")) OK(skr_ring_new_with_derivation(field, twist, BUFFER(known_bytes("beta")), &ring));
    else OK(skr_ring_new(field, twist, &ring));
    keep_ring(ring);
}

/* Runs a check on each of so many cases in a file, with `field` and `ring` set to the case's own. */
static inline void for_each_case(const char *name, size_t count, void (*check)(void)) {
    static char text[1 << 18];
    snprintf(check_context, sizeof check_context, "tests/data/sage/%s.json", name);
    FILE *stream = fopen(check_context, "rb");
    CHECK(stream);
    text[fread(text, 1, sizeof text - 1, stream)] = 0;
    CHECK(feof(stream) && fclose(stream) == 0 && count_of(text) == count);
    size_t index = 0;
    EACH(value, text) {
        snprintf(check_context, sizeof check_context, "case %lu of %s.json", (unsigned long)index++, name);
        known = value;
        use_known_ring();
        check();
        free_kept();
    }
    check_context[0] = 0;
}

#endif

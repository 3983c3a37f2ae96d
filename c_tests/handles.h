/* Buffers and handles for the tests of the algebra and the codes. All that is *kept* lives until `free_kept`. */
#ifndef HANDLES_H
#define HANDLES_H

#include "check.h"

typedef struct kept {
    void *thing;
    void (*release)(void *);
    struct kept *earlier;
} kept;
static kept *latest_kept;

static inline void *keep(void *thing, void (*release)(void *)) {
    kept *entry = (kept *)filled_buffer(sizeof *entry, 0);
    *entry = (kept){thing, release, latest_kept};
    latest_kept = entry;
    return thing;
}

static inline void free_kept(void) {
    for (kept *entry; (entry = latest_kept); free(entry)) {
        entry->release(entry->thing);
        latest_kept = entry->earlier;
    }
}

/* Defines keep_TYPE, for handles of the type skr_TYPE. */
#define KEEPS(type)                                                                \
    static inline void release_##type(void *handle) { skr_##type##_free(handle); } \
    static inline skr_##type *keep_##type(skr_##type *handle) { return keep(handle, release_##type); }

KEEPS(field)
KEEPS(ring)
KEEPS(poly)
KEEPS(matrix)

typedef struct {
    uint8_t *data;
    size_t len;
} bytes;

/* As the two arguments of a call. */
#define BUFFER(buffer) (buffer).data, (buffer).len

/* Both are zeros at first. */
static inline void *array_of(size_t count, size_t size) { return keep(filled_buffer(count * size, 0), free); }
static inline bytes room(size_t len) { return (bytes){array_of(len, 1), len}; }

static inline int same(bytes a, bytes b) { return a.len == b.len && memcmp(a.data, b.data, a.len) == 0; }

/* Piece number `index`, if the whole is cut into pieces of this length. */
static inline bytes piece(bytes whole, size_t index, size_t len) {
    CHECK((index + 1) * len <= whole.len);
    return (bytes){whole.data + index * len, len};
}

static inline bytes joined(bytes a, bytes b) {
    bytes both = room(a.len + b.len);
    memcpy(both.data, a.data, a.len);
    memcpy(both.data + a.len, b.data, b.len);
    return both;
}

/* The helpers below work in these. */
static skr_field *field;
static skr_ring *ring;

/* GF(q^m) with the default moduli, and the twist 1 unless m is 1. */
static inline void use_ring(uint32_t q, size_t m) {
    OK(skr_field_new(q, m, &field));
    OK(skr_ring_new(keep_field(field), m > 1, &ring));
    keep_ring(ring);
}

static inline bytes elements(size_t count) { return room(count * skr_field_element_size(field)); }
static inline bytes element(bytes array, size_t index) { return piece(array, index, skr_field_element_size(field)); }

static inline bytes one(void) {
    bytes out = elements(1);
    out.data[0] = 1;
    return out;
}

static inline bytes random_elements(size_t count) {
    static uint64_t seed;
    bytes out = elements(count);
    OK(skr_field_random(field, ++seed, BUFFER(out)));
    return out;
}

typedef skr_status on_elements(const skr_field *, const uint8_t *, size_t, const uint8_t *, size_t, uint8_t *, size_t);

static inline bytes elementwise(on_elements *operation, bytes a, bytes b) {
    bytes out = room(a.len);
    OK(operation(field, BUFFER(a), BUFFER(b), BUFFER(out)));
    return out;
}

static inline bytes conjugates(bytes a, int64_t power) {
    bytes out = room(a.len);
    OK(skr_field_frobenius_signed(field, power, BUFFER(a), BUFFER(out)));
    return out;
}

/* Of one row. */
static inline size_t rank_of(bytes word) {
    size_t rank;
    OK(skr_field_rank(field, BUFFER(word), 1, &rank));
    return rank;
}

static inline skr_poly *poly_from(bytes coefficients) {
    skr_poly *poly;
    OK(skr_poly_new(ring, BUFFER(coefficients), &poly));
    return keep_poly(poly);
}

static inline bytes coefficients_of(const skr_poly *poly) {
    bytes out = elements((size_t)(skr_poly_degree(poly) + 1));
    OK(skr_poly_coefficients(poly, BUFFER(out)));
    return out;
}

static inline int same_poly(const skr_poly *a, const skr_poly *b) { return same(coefficients_of(a), coefficients_of(b)); }

typedef skr_status on_polys(const skr_poly *, const skr_poly *, skr_poly **);

static inline skr_poly *result_of(on_polys *operation, const skr_poly *a, const skr_poly *b) {
    skr_poly *result;
    OK(operation(a, b, &result));
    return keep_poly(result);
}

static inline bytes values_of(const skr_poly *poly, bytes points) {
    bytes values = room(points.len);
    OK(skr_poly_evaluate(poly, BUFFER(points), BUFFER(values)));
    return values;
}

static inline skr_poly *entry_of(const skr_matrix *matrix, size_t row, size_t column) {
    skr_poly *entry;
    OK(skr_matrix_get(matrix, row, column, &entry));
    return keep_poly(entry);
}

#endif

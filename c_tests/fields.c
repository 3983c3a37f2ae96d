/* Fields: a published example, and each operation against its definition. */
#include "handles.h"

/* FIPS 197 works in GF(2^8) modulo 0x11B, and has these values. */
static void the_field_of_aes(void) {
    const uint32_t modulus[9] = {1, 1, 0, 1, 1, 0, 0, 0, 1};
    uint32_t told[9];
    uint8_t a[2] = {0x57, 0x57}, b[2] = {0x83, 0x13}, out[2];
    OK(skr_field_new_with_modulus(2, 0, modulus, 9, &field));
    OK(skr_field_modulus(keep_field(field), told, 9));
    CHECK(memcmp(told, modulus, sizeof told) == 0 && skr_field_base_modulus(field) == 0);
    OK(skr_field_add(field, a, 2, b, 2, out, 2));
    CHECK(out[0] == 0xD4);
    OK(skr_field_mul(field, a, 2, b, 2, out, 2));
    CHECK(out[0] == 0xC1 && out[1] == 0xFE);

    /* The same field once more, as the scalars of GF(256^1). */
    OK(skr_field_new_with_modulus(256, 0x11B, (const uint32_t[]){0, 1}, 2, &field));
    OK(skr_field_mul(keep_field(field), a, 2, b, 2, out, 2));
    CHECK(out[0] == 0xC1 && out[1] == 0xFE && skr_field_base_modulus(field) == 0x11B);
}

static bytes to_the_power(bytes a, uint32_t exponent) {
    if (exponent == 1) return a;
    bytes half = to_the_power(a, exponent / 2), square = elementwise(skr_field_mul, half, half);
    return exponent % 2 ? elementwise(skr_field_mul, square, a) : square;
}

static void arithmetic(uint32_t q, size_t m) {
    enum { COUNT = 5 };
    use_ring(q, m);
    size_t scalar_size = q > 256 ? 2 : 1;
    CHECK(skr_field_q(field) == q && skr_field_degree(field) == m && skr_field_scalar_size(field) == scalar_size);
    CHECK(skr_field_element_size(field) == (q == 2 ? (m + 7) / 8 : m * scalar_size));

    bytes a = random_elements(COUNT), b = random_elements(COUNT), inverses = elements(COUNT);
    CHECK(same(elementwise(skr_field_sub, elementwise(skr_field_add, a, b), b), a));
    OK(skr_field_invert(field, BUFFER(a), BUFFER(inverses)));
    CHECK(same(elementwise(skr_field_mul, elementwise(skr_field_mul, a, b), inverses), b));
    CHECK(same(conjugates(a, 1), to_the_power(a, q)) && same(conjugates(conjugates(a, 1), -1), a));
    /* A word and itself again span no more than the word. */
    CHECK(rank_of(joined(one(), one())) == 1 && rank_of(joined(a, a)) == rank_of(a) && rank_of(random_elements(m + 40)) == m);

    bytes sum = a, product = a, traces = room(COUNT * scalar_size), norms = room(COUNT * scalar_size);
    for (size_t power = 1; power < m; power++) {
        sum = elementwise(skr_field_add, sum, conjugates(a, (int64_t)power));
        product = elementwise(skr_field_mul, product, conjugates(a, (int64_t)power));
    }
    OK(skr_field_trace(field, BUFFER(a), BUFFER(traces)));
    OK(skr_field_norm(field, BUFFER(a), BUFFER(norms)));
    bytes zeros = room(skr_field_element_size(field) - scalar_size);
    for (size_t i = 0; i < COUNT; i++) {
        CHECK(same(element(sum, i), joined(piece(traces, i, scalar_size), zeros)));
        CHECK(same(element(product, i), joined(piece(norms, i, scalar_size), zeros)));
    }
}

static void powers_at_the_ends_of_the_integers(void) {
    uint8_t y = 0x02;
    use_ring(2, 3);
    CHECK(conjugates((bytes){&y, 1}, -1).data[0] == 0x06);
    /* -2^63 is 1 modulo 3, and 2^32 - 1 is 0. */
    CHECK(conjugates((bytes){&y, 1}, INT64_MIN).data[0] == 0x04);
    CHECK(conjugates((bytes){&y, 1}, UINT32_MAX).data[0] == 0x02);
}

int main(void) {
    /* Every representation of a field has some of these. */
    static const uint32_t fields[][2] = {{2, 13}, {2, 64},  {2, 127}, {2, 163},  {2, 257},   {3, 20},    {4, 40},
                                         {9, 6},  {16, 12}, {257, 1}, {251, 16}, {256, 65}, {59049, 4}, {65536, 8}};
    the_field_of_aes();
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) arithmetic(fields[i][0], fields[i][1]);
    powers_at_the_ends_of_the_integers();
    free_kept();
    return 0;
}

/* The algebra at the ends of C's integer types, and what a refusal leaves alone. */
#include "check.h"

static void frobenius_backwards(const skr_field *field) {
    const uint8_t y = 0x02;
    uint8_t image;
    OK(skr_field_frobenius_signed(field, -1, &y, 1, &image, 1));
    CHECK(image == 0x06);
    /* -2^63 is 1 modulo 3, and 2^32 - 1 is 0. */
    OK(skr_field_frobenius_signed(field, INT64_MIN, &y, 1, &image, 1));
    CHECK(image == 0x04);
    OK(skr_field_frobenius_signed(field, UINT32_MAX, &y, 1, &image, 1));
    CHECK(image == 0x02);
}

/* The count of solutions is near 2^32, and must not wrap where size_t has 32 bits. */
static void weights_far_apart(const skr_ring *ring) {
    const uint8_t coefficients[2] = {0, 1};
    const int32_t gamma[2] = {INT32_MAX, INT32_MIN};
    skr_poly *x;
    skr_matrix *basis, *solutions;
    OK(skr_poly_new(ring, coefficients, 2, &x));
    const skr_poly *both = x;
    OK(skr_shift_register_basis(&both, &both, 1, gamma, SKR_ALGORITHM_AUTO, &basis));
    for (size_t degree = 0; degree < 8; degree++)
        REFUSED(skr_shift_register_solutions(basis, gamma, 2, degree, &solutions), SKR_ERR_LIMIT,
                "rows");
    skr_matrix_free(basis);
    skr_poly_free(x);
}

static void interpolation_past_its_limits(const skr_ring *ring) {
    skr_poly *solution[2];
    memset(solution, 0xEE, sizeof solution);
    REFUSED(skr_mv_interpolate(ring, NULL, 0, 1, 4097, 0, solution), SKR_ERR_LIMIT, "k is 4097");
    REFUSED(skr_mv_interpolate(ring, NULL, 0, 256, 1, 0, solution), SKR_ERR_LIMIT, "list_size");
    CHECK(is_all((const uint8_t *)solution, sizeof solution, 0xEE));
    REFUSED(skr_mv_interpolate(ring, NULL, 0, 1, 0, 0, solution), SKR_ERR_ARGUMENT, "k is 0");
    CHECK(!solution[0] && !solution[1]);
}

int main(void) {
    skr_field *field;
    skr_ring *ring;
    OK(skr_field_new(2, 3, &field));
    OK(skr_ring_new(field, 1, &ring));
    frobenius_backwards(field);
    weights_far_apart(ring);
    interpolation_past_its_limits(ring);
    skr_ring_free(ring);
    skr_field_free(field);
    return 0;
}

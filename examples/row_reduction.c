/* Row reduction is Euclid's algorithm for matrices: on one column, it leaves the right gcd. */
#include "must.h"

int main(void) {
    /* Over GF(2^8) an element is one byte. These polynomials have degrees 2, 3 and 3. */
    const uint8_t common[] = {7, 1, 9}, factors[2][4] = {{1, 2, 3, 4}, {5, 6, 7, 80}};
    skr_field *field;
    skr_ring *ring;
    skr_poly *divisor, *factor, *multiple;
    skr_matrix *matrix;
    int64_t positions[2], degrees[2];

    must(skr_field_new(2, 8, &field));
    must(skr_ring_new(field, 1, &ring));
    must(skr_poly_new(ring, common, sizeof common, &divisor));
    must(skr_matrix_new(ring, 2, 1, &matrix));
    for (size_t row = 0; row < 2; row++) {
        must(skr_poly_new(ring, factors[row], sizeof factors[row], &factor));
        must(skr_poly_mul(factor, divisor, &multiple));
        must(skr_matrix_set(matrix, row, 0, multiple));
        skr_poly_free(factor);
        skr_poly_free(multiple);
    }

    must(skr_matrix_reduce(matrix, NULL, 0));
    must(skr_matrix_leads(matrix, NULL, 0, positions, degrees, 2));
    for (size_t row = 0; row < 2; row++)
        if (positions[row] >= 0) printf("one row is left, of degree %d\n", (int)degrees[row]);

    skr_matrix_free(matrix);
    skr_poly_free(divisor);
    skr_ring_free(ring);
    skr_field_free(field);
    return 0;
}

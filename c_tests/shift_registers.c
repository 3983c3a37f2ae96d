/* Shift registers: each answer meets its congruences and bounds, and has the known least degree. */
#include "known_answers.h"

enum { MOST_SEQUENCES = 8 };
static const skr_poly *s[MOST_SEQUENCES], *g[MOST_SEQUENCES];
static const int32_t *weights;
static size_t depth;

static void read_problem(void) {
    depth = count_of(member(known, "s")), weights = weights_in(member(known, "gamma"));
    CHECK(depth <= MOST_SEQUENCES);
    for (size_t i = 0; i < depth; i++) {
        s[i] = poly_from(hex(item(member(known, "s"), i)));
        g[i] = poly_from(hex(item(member(known, "g"), i)));
    }
}

/* The vector is lambda and then each omega. */
static int meets_congruences(skr_poly *const *vector) {
    int meets = 1;
    for (size_t i = 0; i < depth; i++) {
        skr_poly *difference = result_of(skr_poly_sub, result_of(skr_poly_mul, vector[0], s[i]), vector[i + 1]);
        skr_poly *quotient, *remainder;
        OK(skr_poly_right_divide(difference, g[i], &quotient, &remainder));
        keep_poly(quotient);
        meets &= skr_poly_degree(keep_poly(remainder)) == -1;
    }
    return meets;
}

static int is_least_solution(skr_poly *const *vector) {
    int64_t degree = skr_poly_degree(vector[0]);
    for (size_t i = 1; i <= depth; i++)
        if (skr_poly_degree(vector[i]) >= 0 && skr_poly_degree(vector[i]) + weights[i] >= degree + weights[0]) return 0;
    return degree == (int64_t)known_size("lambda_degree") && meets_congruences(vector);
}

static skr_poly **row_of(const skr_matrix *matrix, size_t row) {
    skr_poly **vector = array_of(depth + 1, sizeof *vector);
    for (size_t i = 0; i <= depth; i++) vector[i] = entry_of(matrix, row, i);
    return vector;
}

static void solve_by(uint32_t algorithm) {
    skr_poly *solution[MOST_SEQUENCES + 1];
    OK(skr_shift_register_solve(s, g, depth, weights, algorithm, solution));
    for (size_t i = 0; i <= depth; i++) keep_poly(solution[i]);
    CHECK(is_least_solution(solution) && same(element(coefficients_of(solution[0]), known_size("lambda_degree")), one()));
}

static void known_problem(void) {
    skr_matrix *basis, *solutions;
    read_problem();
    solve_by(SKR_ALGORITHM_MULDERS_STORJOHANN);
    solve_by(SKR_ALGORITHM_DEMAND_DRIVEN);

    OK(skr_shift_register_basis(s, g, depth, weights, SKR_ALGORITHM_AUTO, &basis));
    CHECK(is_least_solution(row_of(keep_matrix(basis), 0)));
    for (size_t row = 1; row <= depth; row++) CHECK(meets_congruences(row_of(basis, row)));

    /* Up to the least degree, only the last of the rows leads at lambda. */
    OK(skr_shift_register_solutions(basis, weights, depth + 1, known_size("lambda_degree"), &solutions));
    size_t count = skr_matrix_rows(keep_matrix(solutions));
    for (size_t row = 0; row < count; row++)
        CHECK(meets_congruences(row_of(solutions, row)) && is_least_solution(row_of(solutions, row)) == (row == count - 1));
    CHECK(count > 0);
}

/* The count of solutions is near 2^32, and must not wrap where size_t has 32 bits. */
static void weights_far_apart(void) {
    const int32_t far_apart[2] = {INT32_MAX, INT32_MIN};
    skr_matrix *basis, *solutions;
    use_ring(2, 3);
    const skr_poly *x = poly_from(joined(elements(1), one()));
    OK(skr_shift_register_basis(&x, &x, 1, far_apart, SKR_ALGORITHM_AUTO, &basis));
    keep_matrix(basis);
    for (size_t degree = 0; degree < 8; degree++)
        REFUSED(skr_shift_register_solutions(basis, far_apart, 2, degree, &solutions), SKR_ERR_LIMIT, "rows");
}

int main(void) {
    for_each_case("shift_register", 66, known_problem);
    weights_far_apart();
    free_kept();
    return 0;
}

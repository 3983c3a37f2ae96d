/* Row reduction against known answers. Every weak Popov form of a matrix has the same leads, and there is one Popov form. */
#include "known_answers.h"

static size_t rows, columns;
static int32_t *shift;

static skr_matrix *known_matrix(void) {
    skr_matrix *matrix;
    json entries = member(known, "rows");
    rows = count_of(entries), columns = count_of(item(entries, 0)), shift = weights_in(member(known, "shift"));
    OK(skr_matrix_new(ring, rows, columns, &matrix));
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            OK(skr_matrix_set(matrix, row, column, poly_from(hex(item(item(entries, row), column)))));
    CHECK(skr_matrix_rows(matrix) == rows && skr_matrix_columns(matrix) == columns);
    return keep_matrix(matrix);
}

static int has_entries(const skr_matrix *matrix, json entries) {
    int agrees = skr_matrix_rows(matrix) == count_of(entries);
    for (size_t row = 0; agrees && row < skr_matrix_rows(matrix); row++)
        for (size_t column = 0; column < skr_matrix_columns(matrix); column++)
            agrees &= same(coefficients_of(entry_of(matrix, row, column)), hex(item(item(entries, row), column)));
    return agrees;
}

static int is_weak_popov(const skr_matrix *matrix) {
    int32_t answer;
    OK(skr_matrix_is_weak_popov(matrix, shift, columns, &answer));
    return answer;
}

/* A known pivot is a leading position and its shifted degree. */
static int has_the_known_pivots(const skr_matrix *matrix) {
    int64_t *positions = array_of(rows, sizeof *positions), *degrees = array_of(rows, sizeof *degrees);
    size_t found = 0, zero_rows = 0, rank = count_of(member(known, "pivots"));
    OK(skr_matrix_leads(matrix, shift, columns, positions, degrees, rows));
    for (size_t row = 0; row < rows; row++) {
        zero_rows += positions[row] == -1 && degrees[row] == SKR_NO_DEGREE;
        EACH(pivot, member(known, "pivots"))
            found += positions[row] == number(item(pivot, 0)) && degrees[row] == number(item(pivot, 1));
    }
    return is_weak_popov(matrix) && found == rank && zero_rows == rows - rank;
}

static void reduction(void) {
    size_t rank;
    skr_matrix *matrix = known_matrix();
    OK(skr_matrix_rank(matrix, &rank));
    CHECK(rank == count_of(member(known, "pivots")));
    OK(skr_matrix_reduce(matrix, shift, columns));
    CHECK(has_the_known_pivots(matrix));
}

static void transform(void) {
    int64_t degree;
    skr_matrix *matrix = known_matrix(), *u, *product;
    OK(skr_matrix_reduce_with_transform(matrix, shift, columns, &u));
    OK(skr_matrix_determinant_degree(keep_matrix(u), NULL, 0, &degree));
    CHECK(has_the_known_pivots(matrix) && degree == 0);
    OK(skr_matrix_mul(u, known_matrix(), &product));
    keep_matrix(product);
    for (size_t at = 0; at < rows * columns; at++)
        CHECK(same_poly(entry_of(product, at / columns, at % columns), entry_of(matrix, at / columns, at % columns)));
}

/* The degree of the determinant is the sum of the pivots' degrees, and the defect is how far the rows are above that. */
static void determinant(void) {
    skr_matrix *matrix = known_matrix();
    int64_t degree, defect, sum = 0, *positions = array_of(rows, sizeof *positions), *degrees = array_of(rows, sizeof *degrees);
    if (rows != columns) return;
    OK(skr_matrix_determinant_degree(matrix, shift, columns, &degree));
    EACH(pivot, member(known, "pivots")) sum += number(item(pivot, 1));
    CHECK(degree == (count_of(member(known, "pivots")) == rows ? sum : SKR_NO_DEGREE));
    if (degree == SKR_NO_DEGREE) return;
    OK(skr_matrix_orthogonality_defect(matrix, shift, columns, &defect));
    OK(skr_matrix_leads(matrix, shift, columns, positions, degrees, rows));
    for (size_t row = 0; row < rows; row++) defect -= degrees[row];
    CHECK(defect == -sum);
}

/* From no shift to the known one: all but the last step in one walk. */
static void walk(void) {
    skr_matrix *matrix = known_matrix();
    OK(skr_matrix_reduce(matrix, NULL, 0));
    shift[0]--;
    OK(skr_matrix_walk(matrix, NULL, 0, shift, columns));
    OK(skr_matrix_walk_step(matrix, shift, columns, 0));
    shift[0]++;
    CHECK(has_the_known_pivots(matrix));
}

static void popov_form_and_kernel(void) {
    skr_matrix *matrix = known_matrix(), *kernel;
    OK(skr_matrix_left_kernel(matrix, &kernel));
    CHECK(has_entries(keep_matrix(kernel), member(known, "kernel")));
    OK(skr_matrix_popov(matrix, shift, columns));
    CHECK(has_entries(matrix, member(known, "popov")));
}

int main(void) {
    for_each_case("row_reduction", 22, reduction);
    for_each_case("row_reduction", 22, transform);
    for_each_case("row_reduction", 22, determinant);
    for_each_case("row_reduction", 22, walk);
    for_each_case("popov", 20, popov_form_and_kernel);
    return 0;
}

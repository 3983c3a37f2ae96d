/* Skew polynomials: SageMath's answers, and identities for the calls that it has none for. */
#include "known_answers.h"

typedef skr_status division(const skr_poly *, const skr_poly *, skr_poly **, skr_poly **);
typedef skr_status extended_gcd(const skr_poly *, const skr_poly *, skr_poly **, skr_poly **, skr_poly **);

/* Keeps a result, and says whether it has these coefficients. */
static int is_known(skr_poly *result, json coefficients) { return same(coefficients_of(keep_poly(result)), hex(coefficients)); }

static int gives(on_polys *operation, const char *key) {
    return same(coefficients_of(result_of(operation, known_poly("a"), known_poly("b"))), known_bytes(key));
}

static int divides_into(division *divide, json known_quotient, json known_remainder) {
    skr_poly *quotient, *remainder;
    OK(divide(known_poly("a"), known_poly("b"), &quotient, &remainder));
    return is_known(quotient, known_quotient) && is_known(remainder, known_remainder);
}

static int has_cofactors(extended_gcd *find, json answers) {
    skr_poly *gcd, *u, *v;
    OK(find(known_poly("a"), known_poly("b"), &gcd, &u, &v));
    return is_known(gcd, item(answers, 0)) && is_known(u, item(answers, 1)) && is_known(v, item(answers, 2));
}

static void arithmetic(void) {
    CHECK(gives(skr_poly_mul, "a_times_b") && gives(skr_poly_right_gcd, "right_gcd") && gives(skr_poly_left_lcm, "left_lcm"));
    CHECK(divides_into(skr_poly_right_divide, member(known, "right_quotient"), member(known, "right_remainder")));
    CHECK(divides_into(skr_poly_left_divide, member(known, "left_quotient"), member(known, "left_remainder")));
    CHECK(same(values_of(known_poly("a"), known_bytes("point")), known_bytes("a_at_point")));
}

/* Half of these rings have a derivation. */
static void euclid(void) {
    json right = member(known, "right_divide"), left = member(known, "left_divide");
    CHECK(gives(skr_poly_add, "sum") && gives(skr_poly_mul, "product"));
    CHECK(same_poly(result_of(skr_poly_sub, known_poly("sum"), known_poly("b")), known_poly("a")));
    CHECK(divides_into(skr_poly_right_divide, item(right, 0), item(right, 1)));
    CHECK(divides_into(skr_poly_left_divide, item(left, 0), item(left, 1)));
    CHECK(gives(skr_poly_right_gcd, "right_gcd") && gives(skr_poly_left_gcd, "left_gcd"));
    CHECK(gives(skr_poly_left_lcm, "left_lcm") && gives(skr_poly_right_lcm, "right_lcm"));
    CHECK(has_cofactors(skr_poly_right_extended_gcd, member(known, "right_extended_gcd")));
    CHECK(has_cofactors(skr_poly_left_extended_gcd, member(known, "left_extended_gcd")));
}

static void interpolation(void) {
    skr_poly *annihilator, *through;
    bytes points = random_elements(4), values = random_elements(4), twice = joined(points, points);
    OK(skr_poly_annihilator(ring, BUFFER(twice), &annihilator));
    CHECK(skr_poly_degree(keep_poly(annihilator)) == 4 && same(values_of(annihilator, points), elements(4)));
    OK(skr_poly_interpolate(ring, BUFFER(points), BUFFER(values), &through));
    CHECK(skr_poly_degree(keep_poly(through)) < 4 && same(values_of(through, points), values));
    REFUSED(skr_poly_interpolate(ring, BUFFER(twice), BUFFER(twice), &through), SKR_ERR_ARGUMENT, "points");
}

/* These are long enough for Karatsuba's method. A product evaluates as one factor after the other. */
static void long_polynomials(void) {
    skr_poly *a = poly_from(random_elements(700)), *b = poly_from(random_elements(300)), *quotient, *remainder;
    bytes points = random_elements(3);
    CHECK(same(values_of(result_of(skr_poly_mul, a, b), points), values_of(a, values_of(b, points))));
    OK(skr_poly_right_divide(a, b, &quotient, &remainder));
    CHECK(skr_poly_degree(keep_poly(remainder)) < skr_poly_degree(b));
    CHECK(same_poly(result_of(skr_poly_add, result_of(skr_poly_mul, keep_poly(quotient), b), remainder), a));
}

int main(void) {
    static const uint32_t fields[][2] = {{2, 64}, {3, 20}, {256, 6}};
    for_each_case("ring", 22, arithmetic);
    for_each_case("euclid", 10, euclid);
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        use_ring(fields[i][0], fields[i][1]);
        interpolation();
        long_polynomials();
    }
    free_kept();
    return 0;
}

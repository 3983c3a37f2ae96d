// The C++ header: every method for fields, polynomials, matrices and shift registers.
#include "check.hpp"

// GF(8), where y^3 = y + 1 and an element is a byte.
static void fields() {
    const Field field = must(Field::create(2, 3));
    std::vector<std::uint32_t> modulus(4);
    must(field.modulus(modulus));
    CHECK(modulus == (std::vector<std::uint32_t>{1, 1, 0, 1}) && field.base_modulus() == 0);
    CHECK(field.q() == 2 && field.degree() == 3 && field.scalar_size() == 1);
    Bytes inverses(3), traces(3), norms(3), difference(1);
    must(field.invert(Bytes{1, 2, 3}, inverses));
    must(field.trace(Bytes{0, 2, 3}, traces));
    must(field.norm(Bytes{0, 2, 3}, norms));
    CHECK(inverses == (Bytes{1, 5, 6}) && traces == (Bytes{0, 0, 1}) && norms == (Bytes{0, 1, 1}));
    must(must(Field::create(7, 1)).sub(Bytes{2}, Bytes{3}, difference));
    CHECK(difference[0] == 6);
}

static void euclid() {
    const std::uint32_t modulus[] = {1, 1, 0, 1};
    const Field field = must(Field::create(2, 0, modulus));
    const Ring ring = must(Ring::create(field, 1));
    const Poly x = must(Poly::create(ring, Bytes{0, 1})), y = must(Poly::create(ring, Bytes{2}));
    Bytes out(2), square(1);
    must(must(must(x.mul(y)).add(y)).coefficients(out));
    CHECK(out == (Bytes{2, 4}));
    must(x.evaluate(Bytes{3, 0}, out));
    must(field.mul(Bytes{3}, Bytes{3}, square));
    CHECK(out[0] == 5 && square[0] == 5 && must(field.rank(Bytes{1, 2, 3})) == 2);

    Matrix matrix = must(Matrix::create(ring, 2, 1));
    must(matrix.set(0, 0, x));
    must(matrix.set(1, 0, y));
    must(matrix.reduce());
    CHECK(must(matrix.rank()) == 1 && must(matrix.entry(0, 0)).degree() == -1);
    CHECK(must(make<Poly>(skr_poly_right_gcd, x.get(), x.get())).degree() == 1);
    must(matrix.popov());
    CHECK(must(matrix.entry(0, 0)).degree() == 0 && must(matrix.left_kernel()).rows() == 1);

    const Poly right = must(x.mul(y)), left = must(y.mul(x));
    CHECK(must(right.left_gcd(left)).degree() == 1 && must(x.right_gcd(y)).degree() == 0);
    CHECK(must(x.left_lcm(y)).degree() == 1 && must(x.right_lcm(y)).degree() == 1);
    const ExtendedGcd found = must(x.right_extended_gcd(y));
    CHECK(found.gcd.degree() == 0 && found.u.degree() == -1 && found.v.degree() == 0);
    CHECK(must(y.left_extended_gcd(x)).v.degree() == -1);

    // x y = y^2 x + (y^2 - y).
    const Ring other = must(Ring::create_with_derivation(field, 1, Bytes{1}));
    const Poly variable = must(Poly::create(other, Bytes{0, 1}));
    must(must(variable.mul(must(Poly::create(other, Bytes{2})))).coefficients(out));
    must(field.frobenius(-1, Bytes{4}, square));
    CHECK(out == (Bytes{6, 4}) && square[0] == 2);
}

static Ring ring_over_gf8() { return must(Ring::create(must(Field::create(2, 3)), 1)); }

static Poly poly(const Bytes &coefficients) { return must(Poly::create(ring_over_gf8(), coefficients)); }

static Bytes coefficients(const Poly &of) {
    Bytes out(std::size_t(of.degree() + 1));
    must(of.coefficients(out));
    return out;
}

static void division_and_interpolation() {
    // y^2 x + 1 is (y^2) x + 1 from the right, and x (y) + 1 from the left.
    const Poly a = poly({1, 4}), x = poly({0, 1});
    const Division right = must(a.right_divide(x)), left = must(a.left_divide(x));
    CHECK(coefficients(right.quotient) == Bytes{4} && coefficients(left.quotient) == Bytes{2});
    CHECK(coefficients(right.remainder) == Bytes{1} && coefficients(must(a.sub(left.remainder))) == (Bytes{0, 4}));
    const Result<Division> by_zero = a.right_divide(poly({}));
    CHECK(!by_zero && !by_zero.value.quotient && !by_zero.value.remainder);

    CHECK(coefficients(must(Poly::annihilator(ring_over_gf8(), Bytes{1, 2, 4}))) == (Bytes{1, 0, 0, 1}));
    CHECK(coefficients(must(Poly::interpolate(ring_over_gf8(), Bytes{1, 2}, Bytes{1, 4}))) == (Bytes{0, 1}));
}

// Its rows are (x^2 + 1, x) and (x, 1), so the first less x times the second is (1, 0).
static Matrix unimodular() {
    Matrix matrix = must(Matrix::create(ring_over_gf8(), 2, 2));
    const Bytes entries[] = {{1, 0, 1}, {0, 1}, {0, 1}, {1}};
    for (std::size_t at = 0; at < 4; at++) must(matrix.set(at / 2, at % 2, poly(entries[at])));
    return matrix;
}

static void reduction_and_the_walk() {
    const std::int32_t shift[] = {0, 2}, stepped[] = {1, 2};
    std::int64_t positions[2], degrees[2], too_few[1];
    Matrix matrix = unimodular();
    CHECK(!must(matrix.is_weak_popov()) && must(matrix.orthogonality_defect()) == 3);
    CHECK(must(matrix.determinant_degree(shift)) == 2 && matrix.columns() == 2);
    const Matrix product = must(must(matrix.reduce_with_transform()).mul(unimodular()));
    for (std::size_t at = 0; at < 4; at++)
        CHECK(coefficients(must(product.entry(at / 2, at % 2))) == coefficients(must(matrix.entry(at / 2, at % 2))));
    must(matrix.walk(Shift(), shift));
    must(matrix.walk_step(shift, 0));
    must(matrix.leads(stepped, positions, degrees));
    CHECK(must(matrix.is_weak_popov(stepped)) && degrees[0] == positions[0] + 1 && degrees[0] + degrees[1] == 3);
    CHECK(matrix.leads(stepped, positions, too_few).code() == SKR_ERR_BUFFER);
}

// Modulo x^4, (1 + x)(1 + x + x^2 + x^3) is 1.
static void shift_registers() {
    const Poly s[] = {poly({1, 1, 1, 1})}, g[] = {poly({0, 0, 0, 0, 1})};
    const std::int32_t gamma[] = {0, 0};
    std::vector<Poly> solution(2), too_few(1);
    for (std::uint32_t algorithm : {SKR_ALGORITHM_DEMAND_DRIVEN, SKR_ALGORITHM_MULDERS_STORJOHANN}) {
        must(shift_register_solve(s, g, gamma, solution, algorithm));
        CHECK(coefficients(solution[0]) == (Bytes{1, 1}) && coefficients(solution[1]) == Bytes{1});
    }
    CHECK(shift_register_solve(s, g, gamma, too_few).code() == SKR_ERR_ARGUMENT && !too_few[0]);
    CHECK(!shift_register_solve(s, g, gamma, NewPolys()) && !shift_register_basis(s, Polys(), gamma));
    const Matrix basis = must(shift_register_basis(s, g, gamma));
    CHECK(must(basis.entry(0, 0)).degree() == 1 && must(shift_register_solutions(basis, gamma, 2)).rows() == 2);
}

int main() {
    fields();
    euclid();
    division_and_interpolation();
    reduction_and_the_walk();
    shift_registers();
}

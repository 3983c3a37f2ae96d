// A part of skewrank.hpp: fields, skew polynomials, their matrices, and shift registers.
#ifndef SKEWRANK_ALGEBRA_HPP
#define SKEWRANK_ALGEBRA_HPP

#include "handles.hpp"

namespace skewrank {

struct Field : Handle<skr_field, skr_field_free> {
    using Handle::Handle;

    static Result<Field> create(std::uint32_t q, std::size_t m) noexcept {
        return make<Field>(skr_field_new, q, m);
    }
    static Result<Field> create(std::uint32_t q, std::uint32_t base_modulus,
                                Span<const std::uint32_t> modulus) noexcept {
        return make<Field>(skr_field_new_with_modulus, q, base_modulus, modulus.data, modulus.size);
    }
    std::uint32_t q() const noexcept { return skr_field_q(get()); }
    std::size_t degree() const noexcept { return skr_field_degree(get()); }
    std::size_t scalar_size() const noexcept { return skr_field_scalar_size(get()); }
    std::size_t element_size() const noexcept { return skr_field_element_size(get()); }
    std::uint32_t base_modulus() const noexcept { return skr_field_base_modulus(get()); }
    Status modulus(Span<std::uint32_t> out) const noexcept {
        return skr_field_modulus(get(), out.data, out.size);
    }
    Status add(Input a, Input b, Output out) const noexcept {
        return skr_field_add(get(), a.data, a.size, b.data, b.size, out.data, out.size);
    }
    Status sub(Input a, Input b, Output out) const noexcept {
        return skr_field_sub(get(), a.data, a.size, b.data, b.size, out.data, out.size);
    }
    Status mul(Input a, Input b, Output out) const noexcept {
        return skr_field_mul(get(), a.data, a.size, b.data, b.size, out.data, out.size);
    }
    Status invert(Input a, Output out) const noexcept {
        return skr_field_invert(get(), a.data, a.size, out.data, out.size);
    }
    // skr_field_frobenius_signed.
    Status frobenius(std::int64_t power, Input a, Output out) const noexcept {
        return skr_field_frobenius_signed(get(), power, a.data, a.size, out.data, out.size);
    }
    Status trace(Input a, Output scalars) const noexcept {
        return skr_field_trace(get(), a.data, a.size, scalars.data, scalars.size);
    }
    Status norm(Input a, Output scalars) const noexcept {
        return skr_field_norm(get(), a.data, a.size, scalars.data, scalars.size);
    }
    Status random(std::uint64_t seed, Output out) const noexcept {
        return skr_field_random(get(), seed, out.data, out.size);
    }
    Result<std::size_t> rank(Input word, std::size_t depth = 1) const noexcept {
        return query<std::size_t>(skr_field_rank, get(), word.data, word.size, depth);
    }
};

struct Ring : Handle<skr_ring, skr_ring_free> {
    using Handle::Handle;

    static Result<Ring> create(const Field &field, std::uint32_t twist) noexcept {
        return make<Ring>(skr_ring_new, field.get(), twist);
    }
    static Result<Ring> create_with_derivation(const Field &field, std::uint32_t twist,
                                               Input beta) noexcept {
        return make<Ring>(skr_ring_new_with_derivation, field.get(), twist, beta.data, beta.size);
    }
};

struct Division;
struct ExtendedGcd;

struct Poly : Handle<skr_poly, skr_poly_free> {
    using Handle::Handle;

    static Result<Poly> create(const Ring &ring, Input coefficients) noexcept {
        return make<Poly>(skr_poly_new, ring.get(), coefficients.data, coefficients.size);
    }
    static Result<Poly> annihilator(const Ring &ring, Input points) noexcept {
        return make<Poly>(skr_poly_annihilator, ring.get(), points.data, points.size);
    }
    static Result<Poly> interpolate(const Ring &ring, Input points, Input values) noexcept {
        return make<Poly>(skr_poly_interpolate, ring.get(), points.data, points.size, values.data,
                          values.size);
    }
    std::int64_t degree() const noexcept { return skr_poly_degree(get()); }
    Status coefficients(Output out) const noexcept {
        return skr_poly_coefficients(get(), out.data, out.size);
    }
    Result<Poly> add(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_add, get(), b.get());
    }
    Result<Poly> sub(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_sub, get(), b.get());
    }
    Result<Poly> mul(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_mul, get(), b.get());
    }
    Result<Division> right_divide(const Poly &b) const noexcept;
    Result<Division> left_divide(const Poly &b) const noexcept;
    Result<Poly> right_gcd(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_right_gcd, get(), b.get());
    }
    Result<Poly> left_gcd(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_left_gcd, get(), b.get());
    }
    Result<Poly> left_lcm(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_left_lcm, get(), b.get());
    }
    Result<Poly> right_lcm(const Poly &b) const noexcept {
        return make<Poly>(skr_poly_right_lcm, get(), b.get());
    }
    Result<ExtendedGcd> right_extended_gcd(const Poly &b) const noexcept;
    Result<ExtendedGcd> left_extended_gcd(const Poly &b) const noexcept;
    Status evaluate(Input points, Output values) const noexcept {
        return skr_poly_evaluate(get(), points.data, points.size, values.data, values.size);
    }
};

struct Division {
    Poly quotient, remainder;

    template <class Function>
    static Result<Division> by(Function function, const Poly &a, const Poly &b) noexcept {
        skr_poly *quotient = nullptr, *remainder = nullptr;
        skr_status code = function(a.get(), b.get(), &quotient, &remainder);
        return {code, Division{Poly(quotient), Poly(remainder)}};
    }
};

inline Result<Division> Poly::right_divide(const Poly &b) const noexcept {
    return Division::by(skr_poly_right_divide, *this, b);
}

inline Result<Division> Poly::left_divide(const Poly &b) const noexcept {
    return Division::by(skr_poly_left_divide, *this, b);
}

struct ExtendedGcd {
    Poly gcd, u, v;

    template <class Function>
    static Result<ExtendedGcd> by(Function function, const Poly &a, const Poly &b) noexcept {
        skr_poly *gcd = nullptr, *u = nullptr, *v = nullptr;
        skr_status code = function(a.get(), b.get(), &gcd, &u, &v);
        return {code, ExtendedGcd{Poly(gcd), Poly(u), Poly(v)}};
    }
};

inline Result<ExtendedGcd> Poly::right_extended_gcd(const Poly &b) const noexcept {
    return ExtendedGcd::by(skr_poly_right_extended_gcd, *this, b);
}

inline Result<ExtendedGcd> Poly::left_extended_gcd(const Poly &b) const noexcept {
    return ExtendedGcd::by(skr_poly_left_extended_gcd, *this, b);
}

// An array of polynomials, to read or to fill.
using Polys = Span<const Poly>;
using NewPolys = Span<Poly>;

namespace detail {

static_assert(std::is_standard_layout<Poly>::value && sizeof(Poly) == sizeof(skr_poly *),
              "a Poly is its pointer");

inline const skr_poly *const *pointers(Polys polys) noexcept {
    return reinterpret_cast<const skr_poly *const *>(polys.data);
}

// Frees what they hold, so that a C call can write new handles there.
inline skr_poly **emptied(NewPolys polys) noexcept {
    for (std::size_t i = 0; i < polys.size; i++) polys.data[i] = Poly();
    return polys.size ? reinterpret_cast<skr_poly **>(polys.data) : nullptr;
}

} // namespace detail

struct Matrix : Handle<skr_matrix, skr_matrix_free> {
    using Handle::Handle;

    static Result<Matrix> create(const Ring &ring, std::size_t rows, std::size_t columns) noexcept {
        return make<Matrix>(skr_matrix_new, ring.get(), rows, columns);
    }
    Status set(std::size_t row, std::size_t column, const Poly &entry) noexcept {
        return skr_matrix_set(get(), row, column, entry.get());
    }
    // skr_matrix_get.
    Result<Poly> entry(std::size_t row, std::size_t column) const noexcept {
        return make<Poly>(skr_matrix_get, get(), row, column);
    }
    Result<Matrix> mul(const Matrix &b) const noexcept {
        return make<Matrix>(skr_matrix_mul, get(), b.get());
    }
    Status reduce(Shift shift = Shift()) noexcept {
        return skr_matrix_reduce(get(), shift.data, shift.size);
    }
    // The value is the transform.
    Result<Matrix> reduce_with_transform(Shift shift = Shift()) noexcept {
        return make<Matrix>(skr_matrix_reduce_with_transform, get(), shift.data, shift.size);
    }
    Status popov(Shift shift = Shift()) noexcept {
        return skr_matrix_popov(get(), shift.data, shift.size);
    }
    Status walk_step(Shift shift, std::size_t column) noexcept {
        return skr_matrix_walk_step(get(), shift.data, shift.size, column);
    }
    Status walk(Shift from, Shift to) noexcept {
        return skr_matrix_walk(get(), from.data, from.size, to.data, to.size);
    }
    Result<Matrix> left_kernel() const noexcept {
        return make<Matrix>(skr_matrix_left_kernel, get());
    }
    std::size_t rows() const noexcept { return skr_matrix_rows(get()); }
    std::size_t columns() const noexcept { return skr_matrix_columns(get()); }
    Result<std::size_t> rank() const noexcept { return query<std::size_t>(skr_matrix_rank, get()); }
    // Both outputs have an item for each row.
    Status leads(Shift shift, Span<std::int64_t> positions, Span<std::int64_t> degrees) const noexcept {
        return skr_matrix_leads(get(), shift.data, shift.size, positions.data, degrees.data,
                                positions.size == degrees.size ? positions.size : 0);
    }
    Result<bool> is_weak_popov(Shift shift = Shift()) const noexcept {
        std::int32_t answer = 0;
        skr_status code = skr_matrix_is_weak_popov(get(), shift.data, shift.size, &answer);
        return {code, answer != 0};
    }
    Result<std::int64_t> determinant_degree(Shift shift = Shift()) const noexcept {
        return query<std::int64_t>(skr_matrix_determinant_degree, get(), shift.data, shift.size);
    }
    Result<std::int64_t> orthogonality_defect(Shift shift = Shift()) const noexcept {
        return query<std::int64_t>(skr_matrix_orthogonality_defect, get(), shift.data, shift.size);
    }
};

// In these two, s and g are equally long, and gamma and the solution have one item more. Other sizes
// are refused as a depth of 0. The solution must not be one of the inputs.
inline Status shift_register_solve(Polys s, Polys g, Shift gamma, NewPolys solution,
                                   std::uint32_t algorithm = SKR_ALGORITHM_AUTO) noexcept {
    bool fits = g.size == s.size && gamma.size == s.size + 1 && solution.size == gamma.size;
    return skr_shift_register_solve(detail::pointers(s), detail::pointers(g), fits ? s.size : 0,
                                    gamma.data, algorithm, detail::emptied(solution));
}

inline Result<Matrix> shift_register_basis(Polys s, Polys g, Shift gamma,
                                           std::uint32_t algorithm = SKR_ALGORITHM_AUTO) noexcept {
    bool fits = g.size == s.size && gamma.size == s.size + 1;
    return make<Matrix>(skr_shift_register_basis, detail::pointers(s), detail::pointers(g),
                        fits ? s.size : 0, gamma.data, algorithm);
}

inline Result<Matrix> shift_register_solutions(const Matrix &basis, Shift gamma,
                                               std::size_t max_degree) noexcept {
    return make<Matrix>(skr_shift_register_solutions, basis.get(), gamma.data, gamma.size, max_degree);
}

} // namespace skewrank

#endif

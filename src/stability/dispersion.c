#include "stability/dispersion.h"

#include "material/grading.h"

#include <lapacke.h>
#include <math.h>

typedef double complex number;

/* Rounding splits a double root by the square root of the precision; this lies well above that. */
#define FLUTTER_THRESHOLD 1e-5

void gouge_medium_make(const gouge_model *model, const double *state, gouge_medium *medium) {
    gouge_description description;
    gouge_state_describe(model, state, &description);
    gouge_state_tangent(model, state, true, medium->tangent);
    for (int i = 0; i < 9; i++)
        medium->flow[i] = description.flow[i];
    medium->density = state[GOUGE_MASS_DENSITY];
    medium->d_max = model->given.d_max;
    medium->compaction_length = model->compaction_length;
    medium->bulk_modulus = gouge_stretch_modulus(model);
    medium->gyration = gouge_grading_gyration(model, state[GOUGE_BREAKAGE]);
}

/* P^T x for an 18-vector x with the given stride. */
static inline void project(const double *n, const double *x, size_t stride, double *out) {
    for (size_t i = 0; i < 3; i++) {
        const size_t j = (i + 1) % 3, k = (i + 2) % 3;
        const double *row = x + 3 * i * stride, *bent = row + 9 * stride;
        out[i] = row[0] * n[0] + row[stride] * n[1] + row[2 * stride] * n[2];
        out[3 + i] = x[(3 * j + k) * stride] - x[(3 * k + j) * stride];
        out[6 + i] = bent[0] * n[0] + bent[stride] * n[1] + bent[2 * stride] * n[2];
    }
}

void gouge_direction_make(const gouge_medium *medium, const double normal[3],
                          gouge_direction *direction) {
    double right[GOUGE_COMPONENTS][9];
    direction->medium = medium;
    for (size_t i = 0; i < 3; i++)
        direction->normal[i] = normal[i];
    for (size_t i = 0; i < GOUGE_COMPONENTS; i++)
        project(normal, medium->tangent + GOUGE_COMPONENTS * i, 1, right[i]);
    for (size_t j = 0; j < 9; j++) {
        double column[9];
        project(normal, &right[0][0] + j, 9, column);
        for (size_t i = 0; i < 9; i++)
            direction->stiffness[i][j] = column[i];
    }
}

/* N^H T N with Omega scaled by i, which makes it real where there is no couple stress. */
static void stiffness(const gouge_direction *direction, double k, number a[6][6]) {
    const double(*w)[9] = direction->stiffness;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            a[i][j] = k * k * w[i][j];
            a[i][3 + j] = k * w[i][3 + j] + I * (k * k * w[i][6 + j]);
            a[3 + i][j] = k * w[3 + i][j] - I * (k * k * w[6 + i][j]);
            a[3 + i][3 + j] = w[3 + i][3 + j] + k * k * w[6 + i][6 + j] +
                              I * (k * (w[3 + i][6 + j] - w[6 + i][3 + j]));
        }
    }
    const double *n = direction->normal,
                 short_wave = pow(k * direction->medium->compaction_length, 2);
    for (int i = 0; i < 9 && short_wave > 0; i++)
        a[i / 3][i % 3] += k * k * direction->medium->bulk_modulus * short_wave / (1 + short_wave) *
                           n[i / 3] * n[i % 3];
}

static inline double norm2(number z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static inline number square_root(number z) {
    return cimag(z) == 0 && creal(z) >= 0 ? sqrt(creal(z)) : csqrt(z);
}

/* From the eigenvalues of the stiffness. Returns the position of the least stable. */
static int choose(const number *values, int count, gouge_mode *mode) {
    int least = 0;
    mode->flutter = false;
    for (int i = 0; i < count; i++) {
        least = creal(values[i]) < creal(values[least]) ? i : least;
        mode->flutter |= cimag(values[i]) * cimag(values[i]) >
                         FLUTTER_THRESHOLD * FLUTTER_THRESHOLD * norm2(values[i]);
    }
    mode->growth = -values[least];
    return least;
}

gouge_mode gouge_dispersion_full(const gouge_direction *direction, double wavenumber,
                                 number displacement[3]) {
    number a[6][6], values[6], vectors[6][6];
    stiffness(direction, wavenumber, a);
    for (int i = 3; i < 6; i++)
        for (int j = 0; j < 6; j++)
            a[i][j] /= direction->medium->gyration;
    gouge_mode mode = {NAN, false};
    int failed;
/* A serial OpenBLAS shares its work space between the threads that call it. */
#pragma omp critical(gouge_lapack)
    failed = LAPACKE_zgeev(LAPACK_ROW_MAJOR, 'N', displacement ? 'V' : 'N', 6, &a[0][0], 6, values,
                           NULL, 6, &vectors[0][0], 6);
    if (failed)
        return mode;
    const int least = choose(values, 6, &mode);
    for (int i = 0; displacement && i < 3; i++)
        displacement[i] = vectors[i][least];
    return mode;
}

static inline void cofactors(number m[3][3], number c[3][3]) {
    for (int i = 0; i < 3; i++) {
        const number *first = m[(i + 1) % 3], *second = m[(i + 2) % 3];
        for (int j = 0; j < 3; j++)
            c[i][j] =
                first[(j + 1) % 3] * second[(j + 2) % 3] - first[(j + 2) % 3] * second[(j + 1) % 3];
    }
}

/* Laguerre's method finds the root of the characteristic cubic nearest zero to full relative
 * precision, and a quadratic gives the others. */
static void eigenvalues(number m[3][3], number values[3]) {
    number c[3][3], x = 0;
    cofactors(m, c);
    const number trace = m[0][0] + m[1][1] + m[2][2], pairs = c[0][0] + c[1][1] + c[2][2];
    const number determinant = m[0][0] * c[0][0] + m[0][1] * c[0][1] + m[0][2] * c[0][2];
    for (int i = 0; i < 40; i++) {
        const number f = ((x - trace) * x + pairs) * x - determinant;
        const number slope = (3 * x - 2 * trace) * x + pairs;
        const number root = square_root(4 * slope * slope - 12 * f * (3 * x - trace));
        const number divisor =
            norm2(slope + root) > norm2(slope - root) ? slope + root : slope - root;
        if (!(norm2(divisor) > 0))
            break;
        const number step = 3 * f / divisor;
        x -= step;
        /* Convergence is cubic. */
        if (norm2(step) <= 1e-8 * norm2(x))
            break;
    }
    const number mean = 0.5 * (trace - x);
    const number spread = square_root(mean * mean - (pairs - x * (trace - x)));
    values[0] = x;
    values[1] = mean - spread;
    values[2] = mean + spread;
}

/* Eliminates the rotations at a given rho s^2. Fails unless they are stable by themselves. */
static bool condense(number a[6][6], number inertia, number m[3][3]) {
    number work[6][6];
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            work[i][j] = a[i][j];
#pragma GCC unroll 3
    for (int k = 5; k >= 3; k--) {
        const number pivot = work[k][k] + inertia;
        if (!(creal(pivot) > 0 && norm2(pivot) > 100 * norm2(inertia)))
            return false;
        const number inverse = 1 / pivot;
#pragma GCC unroll 5
        for (int i = 0; i < k; i++) {
            if (work[i][k] == 0)
                continue;
            const number factor = work[i][k] * inverse;
            for (int j = 0; j < k; j++)
                work[i][j] -= factor * work[k][j];
        }
    }
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            m[i][j] = work[i][j];
    return true;
}

/* Each row of the cofactors of a singular matrix is a null vector; the longest is the best. */
static void null_vector(number m[3][3], number shift, number *vector) {
    number c[3][3];
    double longest = -1;
    for (int i = 0; i < 3; i++)
        m[i][i] += shift;
    cofactors(m, c);
    for (int i = 0; i < 3; i++) {
        const double length = norm2(c[i][0]) + norm2(c[i][1]) + norm2(c[i][2]);
        for (int j = 0; length > longest && j < 3; j++)
            vector[j] = c[i][j];
        longest = fmax(longest, length);
    }
}

/* The inertia of rotation is small, so a growing mode's s^2 follows from a 3 x 3 problem by a
 * fixed-point iteration. For a stable mode it is left out, which never changes the sign. */
gouge_mode gouge_dispersion(const gouge_direction *direction, double wavenumber,
                            number displacement[3]) {
    number a[6][6], m[3][3], values[3];
    gouge_mode mode = {0, false};
    stiffness(direction, wavenumber, a);
    for (int pass = 0; pass < 20; pass++) {
        const number before = mode.growth;
        if (!condense(a, before * direction->medium->gyration, m))
            return gouge_dispersion_full(direction, wavenumber, displacement);
        eigenvalues(m, values);
        choose(values, 3, &mode);
        if (!(creal(mode.growth) > 0) || norm2(mode.growth - before) < 1e-4 * norm2(before))
            break;
    }
    if (displacement)
        null_vector(m, mode.growth, displacement);
    return mode;
}

double gouge_growth_rate(const gouge_medium *medium, double growth) {
    /* 1 MPa = 1e6 g/(mm s^2) */
    return growth > 0 ? sqrt(1e6 * growth / medium->density) : 0;
}

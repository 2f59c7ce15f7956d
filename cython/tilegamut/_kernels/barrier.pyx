"""A barrier method for small programs over halfspaces and three-dimensional balls.

The constraints are affine forms in the variables. The first `linear` forms must stay positive.
The rest come in fours (v0, v1, v2, v3), with v0 above the length of the other three. For a weight
τ the central point minimises τ·(last variable) − Σ log(slack), and is within (number of
constraints)/τ of the optimum. Newton's steps are solved by QR, since the normal equations would
lose the directions in which the optimum is not unique, and the next stage needs just those.
"""

from libc.math cimport fabs, fmax, fmin, sqrt

from tilegamut._kernels.vectors cimport add_multiple

import numpy as np

cdef enum:
    MAX_VARIABLES = 16
    MAX_STEPS = 400
    LINE_STEPS = 30

cdef double GROWTH = 6  # of τ, each time the point is near the central path
cdef double NEAR = 1.0  # Newton decrements
cdef double CENTRED = 1e-6
cdef double QUADRATIC = 1e-2  # below this each step at least halves the decrement, but for rounding
cdef double TO_BOUNDARY = 0.9
cdef double ROOT_TWO = sqrt(2.0)


def follow_path(
    const double[:, ::1] slopes,
    double[::1] values,
    Py_ssize_t linear,
    double weight,
    double last_weight,
):
    """Minimise the last variable, from zero. Return the point and the number of Newton steps.

    `slopes` has one variable a row and one form a column. `values` holds the forms at zero, which
    must be strictly feasible, and is left holding them at the point. τ runs from `weight` to
    `last_weight`. The point is feasible even if rounding stops the method short.
    """
    cdef Py_ssize_t size = slopes.shape[0], forms = slopes.shape[1]
    if not (0 < size <= MAX_VARIABLES and values.shape[0] == forms and 0 <= linear <= forms
            and (forms - linear) % 4 == 0 and size <= forms):
        raise ValueError("the forms do not describe a program that this kernel can take")
    found = np.zeros(size)
    cdef double[::1] point = found
    cdef double[:, ::1] scaled = np.empty((size + 1, forms))
    cdef double[:, ::1] scratch = np.empty((2, forms))
    cdef double triangle[MAX_VARIABLES][MAX_VARIABLES + 1]
    cdef double step[MAX_VARIABLES]
    cdef double* change = &scratch[0, 0]
    cdef double* rates = &scratch[1, 0]
    cdef double decrement, length, previous = 1
    cdef Py_ssize_t i, steps = 0

    with nogil:
        while steps < MAX_STEPS:
            scale_forms(slopes, &values[0], linear, scaled)
            if not factorise(scaled, triangle):
                break
            decrement = newton_step(triangle, size, weight, step)
            while decrement < NEAR and weight < last_weight:
                weight = fmin(GROWTH * weight, last_weight)
                decrement = newton_step(triangle, size, weight, step)
            if not decrement > CENTRED or previous / 2 < decrement < QUADRATIC:
                break
            previous = decrement
            for i in range(forms):
                change[i] = 0
            for i in range(size):
                add_multiple(change, step[i], &slopes[i, 0], forms)
            find_rates(&values[0], change, linear, forms, rates)
            length = step_length(rates, linear + (forms - linear) // 2, weight * step[size - 1])
            if not length > 0:
                break
            add_multiple(&values[0], length, change, forms)
            add_multiple(&point[0], length, step, size)
            steps += 1
    return found, steps


cdef void scale_forms(
    const double[:, ::1] slopes, const double* values, Py_ssize_t linear, double[:, ::1] scaled
) noexcept nogil:
    """Fill `scaled` with J and then r, where JᵀJ is the barrier's Hessian and −Jᵀr its gradient."""
    cdef Py_ssize_t size = slopes.shape[0], forms = slopes.shape[1], i, j
    cdef double* last = &scaled[size, 0]
    for j in range(linear):
        last[j] = 1 / values[j]
    for i in range(size):
        for j in range(linear):
            scaled[i, j] = slopes[i, j] * last[j]
    for j in range(forms):
        last[j] = 1 if j < linear else 0
    for j in range(linear, forms, 4):
        last[j] = ROOT_TWO
        for i in range(size):
            to_cone_axis(values + j, &slopes[i, j], ROOT_TWO, &scaled[i, j])


cdef inline void to_cone_axis(
    const double* at, const double* vector, double factor, double* image
) noexcept nogil:
    """Apply to `vector` the symmetry of the cone that takes `at` to (factor, 0, 0, 0)."""
    cdef double radius = sqrt(dot(at + 1, at + 1, 3))
    cdef double depth = sqrt((at[0] - radius) * (at[0] + radius))
    cdef double along = dot(at + 1, vector + 1, 3)
    cdef double shear = (along / (depth + at[0]) - vector[0]) / depth
    cdef Py_ssize_t k
    image[0] = factor * (at[0] * vector[0] - along) / (depth * depth)
    for k in range(1, 4):
        image[k] = factor * (vector[k] + shear * at[k]) / depth


cdef bint factorise(double[:, ::1] scaled, double triangle[][MAX_VARIABLES + 1]) noexcept nogil:
    """Modified Gram–Schmidt: leave R in `triangle`, with Qᵀr as its last column."""
    cdef Py_ssize_t size = scaled.shape[0] - 1, forms = scaled.shape[1], i, j
    cdef double length
    for i in range(size):
        length = sqrt(dot(&scaled[i, 0], &scaled[i, 0], forms))
        if not length > 0:
            return False
        triangle[i][i] = length
        for j in range(i + 1, size + 1):
            triangle[i][j] = dot(&scaled[i, 0], &scaled[j, 0], forms) / length
            add_multiple(&scaled[j, 0], -triangle[i][j] / length, &scaled[i, 0], forms)
    return True


cdef double newton_step(
    double triangle[][MAX_VARIABLES + 1], Py_ssize_t size, double weight, double* step
) noexcept nogil:
    """Solve R·step = Qᵀr − τ·R⁻ᵀ(0, …, 0, 1), and return the Newton decrement."""
    cdef Py_ssize_t i
    for i in range(size):
        step[i] = triangle[i][size]
    step[size - 1] -= weight / triangle[size - 1][size - 1]
    cdef double decrement = sqrt(dot(step, step, size))
    for i in range(size - 1, -1, -1):
        step[i] -= dot(&triangle[i][i + 1], step + i + 1, size - i - 1)
        step[i] /= triangle[i][i]
    return decrement


cdef void find_rates(
    const double* values, const double* change, Py_ssize_t linear, Py_ssize_t forms, double* rates
) noexcept nogil:
    """Along the step the barrier is −Σ log(1 + length·rate): one rate a halfspace, two a ball."""
    cdef double image[4]
    cdef double radius
    cdef Py_ssize_t j
    for j in range(linear):
        rates[j] = change[j] / values[j]
    rates += linear
    for j in range(linear, forms, 4):
        to_cone_axis(values + j, change + j, 1, image)
        radius = sqrt(dot(image + 1, image + 1, 3))
        rates[0], rates[1] = image[0] - radius, image[0] + radius
        rates += 2


cdef double step_length(const double* rates, Py_ssize_t count, double cost) noexcept nogil:
    """Minimise cost·length − Σ log(1 + length·rate) roughly, by Newton's method in a bracket."""
    cdef double steepest = 1e-3, slope, curvature, term
    cdef Py_ssize_t j, _
    for j in range(count):
        if -rates[j] > steepest:
            steepest = -rates[j]
    cdef double low = 0, high = TO_BOUNDARY / steepest, length = fmin(1, high)
    for _ in range(LINE_STEPS):
        slope, curvature = cost, 0
        for j in range(count):
            term = rates[j] / (1 + length * rates[j])
            slope -= term
            curvature += term * term
        if slope < 0:
            low = length
        else:
            high = length
        if fabs(slope) < 0.1 * fmin(1, length * curvature) * sqrt(curvature) or low == high:
            return length
        length -= slope / fmax(curvature, 1e-300)
        if not low < length < high:
            length = (low + high) / 2
    return low


cdef inline double dot(const double* first, const double* second, Py_ssize_t count) noexcept nogil:
    # Four running sums, so that the compiler may vectorise without reordering anything.
    cdef double a = 0, b = 0, c = 0, d = 0
    cdef Py_ssize_t j, whole = count - count % 4
    for j in range(0, whole, 4):
        a += first[j] * second[j]
        b += first[j + 1] * second[j + 1]
        c += first[j + 2] * second[j + 2]
        d += first[j + 3] * second[j + 3]
    for j in range(whole, count):
        a += first[j] * second[j]
    return (a + c) + (b + d)

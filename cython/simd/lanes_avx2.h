/* Four lanes. */
#define ISA avx2
#define TARGET __attribute__((target("avx2")))
#define LANES 4
#define vec __m256d
#define splat _mm256_set1_pd
#define load _mm256_loadu_pd
#define store _mm256_storeu_pd
#define absolute(a) _mm256_andnot_pd(splat(-0.0), a)
#define if_less(a, b, then, otherwise) \
    _mm256_blendv_pd(otherwise, then, _mm256_cmp_pd(a, b, _CMP_LT_OQ))
#define lesser _mm256_min_pd
#define greater _mm256_max_pd

TARGET static inline void transpose_avx2(vec *v)
{
    vec a = _mm256_unpacklo_pd(v[0], v[1]), b = _mm256_unpackhi_pd(v[0], v[1]);
    vec c = _mm256_unpacklo_pd(v[2], v[3]), d = _mm256_unpackhi_pd(v[2], v[3]);
    v[0] = _mm256_permute2f128_pd(a, c, 0x20);
    v[1] = _mm256_permute2f128_pd(b, d, 0x20);
    v[2] = _mm256_permute2f128_pd(a, c, 0x31);
    v[3] = _mm256_permute2f128_pd(b, d, 0x31);
}

TARGET static inline void load_across_avx2(const double *p, ptrdiff_t stride, vec *v)
{
    for (int k = 0; k < 4; k++) v[k] = load(p + k * stride);
    transpose_avx2(v);
}

TARGET static inline void store_across_avx2(double *p, ptrdiff_t stride, vec *v)
{
    transpose_avx2(v);
    for (int k = 0; k < 4; k++) store(p + k * stride, v[k]);
}

TARGET static inline double least_lane_avx2(vec v)
{
    __m128d half = _mm_min_pd(_mm256_castpd256_pd128(v), _mm256_extractf128_pd(v, 1));
    return _mm_cvtsd_f64(_mm_min_sd(half, _mm_unpackhi_pd(half, half)));
}

/* Eight lanes. */
#define ISA avx512
#define TARGET __attribute__((target("avx512f")))
#define LANES 8
#define vec __m512d
#define splat _mm512_set1_pd
#define load _mm512_loadu_pd
#define store _mm512_storeu_pd
#define absolute _mm512_abs_pd
#define if_less(a, b, then, otherwise) \
    _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), otherwise, then)
#define lesser _mm512_min_pd
#define greater _mm512_max_pd

/* Transposes the lower halves and the upper halves, each as a 4 x 4 matrix. */
TARGET static inline void transpose_avx512(vec *v)
{
    const __m512i front = _mm512_set_epi64(13, 12, 5, 4, 9, 8, 1, 0);
    const __m512i back = _mm512_set_epi64(15, 14, 7, 6, 11, 10, 3, 2);
    vec a = _mm512_unpacklo_pd(v[0], v[1]), b = _mm512_unpackhi_pd(v[0], v[1]);
    vec c = _mm512_unpacklo_pd(v[2], v[3]), d = _mm512_unpackhi_pd(v[2], v[3]);
    v[0] = _mm512_permutex2var_pd(a, front, c);
    v[1] = _mm512_permutex2var_pd(b, front, d);
    v[2] = _mm512_permutex2var_pd(a, back, c);
    v[3] = _mm512_permutex2var_pd(b, back, d);
}

TARGET static inline void load_across_avx512(const double *p, ptrdiff_t stride, vec *v)
{
    for (int k = 0; k < 4; k++)
        v[k] = _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(p + k * stride)),
                                  _mm256_loadu_pd(p + (k + 4) * stride), 1);
    transpose_avx512(v);
}

TARGET static inline void store_across_avx512(double *p, ptrdiff_t stride, vec *v)
{
    transpose_avx512(v);
    for (int k = 0; k < 4; k++) {
        _mm256_storeu_pd(p + k * stride, _mm512_castpd512_pd256(v[k]));
        _mm256_storeu_pd(p + (k + 4) * stride, _mm512_extractf64x4_pd(v[k], 1));
    }
}

TARGET static inline double least_lane_avx512(vec v) { return _mm512_reduce_min_pd(v); }

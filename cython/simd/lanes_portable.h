/* One lane: plain C for any processor and compiler. */
#define ISA portable
#define TARGET
#define LANES 1
#define vec double
#define splat(x) (x)
#define load(p) (*(p))
#define store(p, v) (*(p) = (v))
#define absolute(a) fabs(a)
#define if_less(a, b, then, otherwise) ((a) < (b) ? (then) : (otherwise))
#define lesser(a, b) lesser_portable(a, b)
#define greater(a, b) greater_portable(a, b)

static inline double lesser_portable(double a, double b) { return a < b ? a : b; }
static inline double greater_portable(double a, double b) { return a > b ? a : b; }

/* Lane i of v[0..3] is p[i * stride + 0..3], here and in the other instruction sets. */
static inline void load_across_portable(const double *p, ptrdiff_t stride, vec *v)
{
    (void)stride;
    for (int k = 0; k < 4; k++) v[k] = p[k];
}

static inline void store_across_portable(double *p, ptrdiff_t stride, vec *v)
{
    (void)stride;
    for (int k = 0; k < 4; k++) p[k] = v[k];
}

static inline double least_lane_portable(vec v) { return v; }

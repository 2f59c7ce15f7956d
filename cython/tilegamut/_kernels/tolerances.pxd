# Every tolerance of the kernels. Cython shares constants only as C macros.

cdef extern from *:
    """
    // A device is flat if its volume is under this share of size x longest edge^2. Any thinner, and
    // rounding alone could move a drive by 1e-9.
    #define TG_FLAT_DEVICE 1e-6
    // Black and white leave no volume if their midpoint is this near to a face, in drive. Any
    // nearer, and rounding alone could change the volume by 1e-7.
    #define TG_FLAT_REGION 1e-8
    // A row of the LP, scaled to about 1, holds if it is broken by no more than this.
    #define TG_FEASIBLE 1e-13
    // The LP gives way to a row that is broken by no more than this and that no pivot can mend.
    #define TG_NEARLY_FEASIBLE 1e-10
    // How far the ratio test may push a multiplier below zero, to pivot on a larger entry.
    #define TG_DUAL_FEASIBLE 1e-13
    // Relative to the largest entry. No pivot is negligible; a small one forces a new inverse.
    #define TG_NEGLIGIBLE_PIVOT 1e-11
    #define TG_SMALL_PIVOT 1e-3
    // At the very best contrast the feasible whites have no interior, and rounding would choose.
    #define TG_LEAST_CONTRAST_SLACK 1e-11
    // The weight of X and Z beside Y, which decides between equally bright whites.
    #define TG_WHITE_TIE_BREAK 1e-10
    // Added to every bound on the volume, for the rounding in computing it.
    #define TG_ROUNDING 1e-13
    """
    const double FLAT_DEVICE "TG_FLAT_DEVICE"
    const double FLAT_REGION "TG_FLAT_REGION"
    const double FEASIBLE "TG_FEASIBLE"
    const double NEARLY_FEASIBLE "TG_NEARLY_FEASIBLE"
    const double DUAL_FEASIBLE "TG_DUAL_FEASIBLE"
    const double NEGLIGIBLE_PIVOT "TG_NEGLIGIBLE_PIVOT"
    const double SMALL_PIVOT "TG_SMALL_PIVOT"
    const double LEAST_CONTRAST_SLACK "TG_LEAST_CONTRAST_SLACK"
    const double WHITE_TIE_BREAK "TG_WHITE_TIE_BREAK"
    const double ROUNDING "TG_ROUNDING"

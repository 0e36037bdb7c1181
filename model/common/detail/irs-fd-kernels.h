// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_KERNELS_H
#define IRS_FD_KERNELS_H

// Files built for wide vectors include this, so it holds plain data and no inline function.

#include <cstddef>

namespace ns3::irsfd::internal::simd
{

using Index = std::ptrdiff_t;

/// Arrays that kernels sweep are padded with zeros to a multiple of this many entries.
constexpr Index PADDING = 16;

/**
 * The shape of a line: one complex number per surface element, as `stride` real parts followed by
 * `stride` imaginary parts.
 */
struct LineShape
{
    Index elements; ///< How many are in use
    Index stride;   ///< The same, padded
};

/// The lines that stand for the rows, or for the columns, of a small matrix.
struct Lines
{
    const void* const* data; ///< Each line, in the precision of the kernels that loaded it
    Index count;             ///< How many lines
    Index step;              ///< Complex entries from one line's place in the matrix to the next
};

/// The work that grows with the surface. Small matrices are interleaved complex doubles.
struct SurfaceKernels
{
    Index scalarBytes; ///< The size of one real number in a loaded line

    /// Fill a line with scale * source[m * step], and return its squared norm.
    double (*load)(LineShape shape, const double* source, Index step, double scale, void* line);

    /// sum(i, j) += sum over m of outer_i[m] v[m] inner_j[m]. Quickest with fewer outer lines.
    void (*combine)(LineShape shape, Lines outer, Lines inner, const double* v, double* sum);

    /// pull[m] += sum over i, j of conj(slope(i, j)) outer_i[m] inner_j[m]: combine's adjoint.
    void (*pull)(LineShape shape, Lines outer, Lines inner, const double* slope, double* pull);

    /// mixed[m] = sum over j of weights[j] lines_j[m].
    void (*mix)(LineShape shape, Lines lines, const double* weights, double* mixed);
};

/// A column-major matrix of interleaved complex doubles.
struct Operand
{
    const double* data; ///< The first entry
    Index rows;         ///< Its height
    Index columns;      ///< Its width
    Index stride;       ///< Complex entries from one column to the next
};

/// How a product is formed.
struct ProductForm
{
    bool adjoint;    ///< Use the right factor's conjugate transpose
    bool accumulate; ///< Add to the result instead of replacing it
};

constexpr Index RAYS = 32; ///< In a link's scattered part
constexpr Index TILE_PARTS =
    4; ///< Each sum of rays is made in so many parts, and gives as many entries

/// For PADDING consecutive entries of a link, each ray's phase in PADDING / TILE_PARTS sums.
struct alignas(64) RayTile
{
    float re[RAYS * PADDING / TILE_PARTS]; ///< Ray by ray
    float im[RAYS * PADDING / TILE_PARTS]; ///< Likewise
};

/// A last turn for each of those entries.
struct alignas(64) EntryTile
{
    float re[PADDING]; ///< Entry by entry
    float im[PADDING]; ///< Likewise
};

/// A plane or spherical wave about an origin.
struct Wave
{
    float amplitude;    ///< The same at all points
    float turns;        ///< Its phase at the origin
    float turnsPerM;    ///< What a metre more of path adds
    float direction[3]; ///< A unit vector, along which the path grows
    float curvature;    ///< One over the metres to its source; 0 for a plane wave
};

/// The work of a far-field link that grows with its ends.
struct FadingKernels
{
    /// Write tiles * PADDING entries: the sums over rays, under the signs of a Hadamard matrix.
    void (*scatter)(const float* raysRe,
                    const float* raysIm,
                    const RayTile* rayTiles,
                    const EntryTile* entryTiles,
                    Index tiles,
                    float* re,
                    float* im);
    /// Add a wave at `stride` points, a padded number, given as all x, all y, then all z.
    void (*addWave)(const Wave& wave, const float* points, Index stride, float* re, float* im);

    /// Box and Muller's transform, in place, of `size` numbers in (0, 1] and as many turns.
    void (*toNormals)(Index size, float* tailsToRe, float* turnsToIm);
};

/// The inner loops, for one vector width.
struct Kernels
{
    const char* name;       ///< The value of SolverOptions::vectorPath that selects them
    SurfaceKernels single;  ///< On lines of floats
    SurfaceKernels precise; ///< On lines of doubles

    /// result = left * right, with `stride` complex entries between the result's columns.
    void (*multiply)(const Operand& left,
                     const Operand& right,
                     ProductForm form,
                     double* result,
                     Index stride);

    /// The same for real operands, of two rows or more.
    void (*multiplyReal)(const Operand& left, const Operand& right, double* result, Index stride);

    /**
     * Modified Gram-Schmidt, in place, on `top` rows stacked on an identity. The stride is a
     * multiple of 4.
     * squares[j] is column j's squared length just before it is normalized.
     */
    void (*orthonormalize)(double* matrix, Index top, Index columns, Index stride, double* squares);

    /// line[m] = exp(i phases[m]).
    void (*phasors)(LineShape shape, const double* phases, double* line);

    /// The inner product of two padded arrays.
    double (*dot)(const double* a, const double* b, Index size);

    /// sum += scale * term, on padded arrays.
    void (*addScaled)(double scale, const double* term, double* sum, Index size);

    FadingKernels fading; ///< For the channel

    /// Run independent single-precision multiply-adds, and return how many flops that was.
    double (*spin)(Index rounds, float* sink);
};

/// The kernels for any processor.
const Kernels* GetPortableKernels();

/// The kernels for AVX2 with FMA, or null if this build has none. Check the processor first.
const Kernels* GetAvx2Kernels();

/// The kernels for AVX-512, or null if this build has none. Check the processor first.
const Kernels* GetAvx512Kernels();

/// The kernels of a vector path, or null if this build or processor lacks it. "auto" is the widest.
const Kernels* FindKernels(const char* path);

} // namespace ns3::irsfd::internal::simd

#endif // IRS_FD_KERNELS_H

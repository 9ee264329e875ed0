#include "engine/random.h"

#include "engine/ziggurat.h"

#include <math.h>
#include <string.h>
#include <tutti/kit/math.h>
#include <xxhash.h>

enum { MOST_STAGES_TO_MULTIPLY = 8 };

uint64_t random_key(uint64_t seed, const char *federate)
{
    return XXH64(federate, strlen(federate), seed);
}

// Strictly between 0 and 1, from the upper bits.
static double fraction(uint64_t bits)
{
    return (double)(int64_t)(bits >> 11 | 1) * 0x1p-53;
}

static double uniform(uint64_t key, tutti_random_t *stream)
{
    return fraction(random_bits(key, stream));
}

// A layer's outer end is `span` wide, which is under 1. The point lies `inset` from its outer side,
// at this share of its height. The curve runs between its chord and its tangent, which settles
// nearly all points with no exponential.
static bool is_under_curve(double span, double inset, double height)
{
    if (height * span >= inset)
        return false;
    return height * span * (1 + span) < inset ||
           1 + height * (tutti_exp(span) - 1) < tutti_exp(inset);
}

// For a point in a layer's outer end, which may lie above the curve. If so, it draws afresh.
__attribute__((noinline)) static double exponential_at_edge(uint64_t key, tutti_random_t *stream,
                                                            const double *width, double x)
{
    if (width == EXPONENTIAL_WIDTHS)
        return width[1] - tutti_log(uniform(key, stream));
    if (is_under_curve(width[0] - width[1], width[0] - x, uniform(key, stream)))
        return x;
    return -tutti_log(uniform(key, stream));
}

// Picks a point in a random layer of the ziggurat. 98 times in 100, one random number settles it.
__attribute__((always_inline)) static inline double exponential(uint64_t key,
                                                                tutti_random_t *stream)
{
    uint64_t bits = random_bits(key, stream);
    const double *width = &EXPONENTIAL_WIDTHS[bits % EXPONENTIAL_LAYERS];
    double x = fraction(bits) * width[0];
    return x < width[1] ? x : exponential_at_edge(key, stream, width, x);
}

// How far a normal lies above `cut`, given that it does. Robert's method proposes an exponential.
static double normal_excess(uint64_t key, tutti_random_t *stream, double cut)
{
    double rate = (cut + sqrt(cut * cut + 4)) / 2;
    for (;;) {
        double excess = exponential(key, stream) / rate;
        double miss = excess - 1 / rate;
        if (exponential(key, stream) >= miss * miss / 2)
            return excess;
    }
}

static double bell(double x)
{
    return tutti_exp(-x * x / 2);
}

// Likewise, by a ziggurat of its own.
static double normal(uint64_t key, tutti_random_t *stream)
{
    for (;;) {
        uint64_t bits = random_bits(key, stream);
        const double *width = &NORMAL_WIDTHS[bits % NORMAL_LAYERS];
        double x = (double)((int64_t)bits >> 11 | 1) * 0x1p-52 * width[0];
        if (fabs(x) < width[1])
            return x;
        if (width == NORMAL_WIDTHS)
            return copysign(width[1] + normal_excess(key, stream, width[1]), x);
        double bottom = bell(width[0]);
        if (bottom + uniform(key, stream) * (bell(width[1]) - bottom) < bell(x))
            return x;
    }
}

// Drawing again would take for ever if the mean lay far below 0.
static double truncated_normal(uint64_t key, tutti_random_t *stream, double mean, double deviation)
{
    while (mean >= 0) {
        double value = mean + deviation * normal(key, stream);
        if (value >= 0)
            return value;
    }
    double cut = -mean / deviation;
    return cut < 1e150 ? deviation * normal_excess(key, stream, cut) : 0;
}

static double lognormal(uint64_t key, tutti_random_t *stream, double mean, double deviation)
{
    double variance = tutti_log1p(deviation / mean * (deviation / mean));
    return mean * tutti_exp(sqrt(variance) * normal(key, stream) - variance / 2);
}

// The sum of exponentials of mean 1. With many stages, by the method of Marsaglia and Tsang.
static double erlang(uint64_t key, tutti_random_t *stream, double stages)
{
    if (stages <= MOST_STAGES_TO_MULTIPLY) {
        double product = 1;
        for (int stage = 0; stage < stages; stage++)
            product *= uniform(key, stream);
        return -tutti_log(product);
    }
    double centre = stages - 1.0 / 3;
    for (;;) {
        double x = normal(key, stream);
        double root = 1 + x / sqrt(9 * centre);
        double cube = root * root * root;
        if (root > 0 &&
            -exponential(key, stream) < x * x / 2 + centre * (1 - cube + tutti_log(cube)))
            return centre * cube;
    }
}

__attribute__((noinline)) static double draw_rarer_law(uint64_t key, tutti_random_t *stream,
                                                       tutti_law_t law, double a, double b)
{
    if (!isfinite(a) || !isfinite(b))
        return NAN;
    switch (law) {
    case TUTTI_UNIFORM:
        return a + (b - a) * uniform(key, stream);
    case TUTTI_NORMAL:
        return a + b * normal(key, stream);
    case TUTTI_TRUNCNORMAL:
        return b >= 0 ? truncated_normal(key, stream, a, b) : NAN;
    case TUTTI_LOGNORMAL:
        return lognormal(key, stream, a, b);
    case TUTTI_ERLANG:
        return a >= 1 ? erlang(key, stream, a) / a * b : NAN;
    case TUTTI_WEIBULL:
        return a * tutti_exp(tutti_log(exponential(key, stream)) / b);
    default:
        return NAN;
    }
}

double random_draw(uint64_t key, tutti_random_t *stream, const tutti_distribution_t *distribution)
{
    if (distribution->law == TUTTI_EXPONENTIAL)
        return distribution->shift + distribution->a * exponential(key, stream);
    if (distribution->law == TUTTI_CONSTANT)
        return distribution->shift;
    return distribution->shift +
           draw_rarer_law(key, stream, distribution->law, distribution->a, distribution->b);
}

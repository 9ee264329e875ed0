#include "lapack.h"

#include <dlfcn.h>
#include <lapacke.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/kit/array.h>
#include <tutti/kit/memory.h>

#define LIBRARY "liblapacke.so.3"

typedef void function_t(void);

// Not every BLAS has the C interface, but all have Fortran's.
typedef void dgemm_t(const char *transpose_a, const char *transpose_b, const lapack_int *m,
                     const lapack_int *n, const lapack_int *k, const double *alpha, const double *a,
                     const lapack_int *a_stride, const double *b, const lapack_int *b_stride,
                     const double *beta, double *c, const lapack_int *c_stride,
                     size_t transpose_a_length, size_t transpose_b_length);

typedef __typeof__(LAPACKE_dgesv_work) dgesv_t;

struct lapack {
    dgemm_t *dgemm;
    dgesv_t *dgesv;
};

// Also searches the libraries that this one needs, and so finds the BLAS.
static function_t *find_function(void *library, const char *name)
{
    void *symbol = dlsym(library, name);
    function_t *function;
    memcpy(&function, &symbol, sizeof function);
    return function;
}

// Threads gain nothing at these sizes, and on a shared machine lose much.
static void hold_to_one_thread(void *library)
{
    static const char *const setters[] = {"openblas_set_num_threads", "flexiblas_set_num_threads",
                                          "MKL_Set_Num_Threads", "omp_set_num_threads"};
    for (size_t i = 0; i < TUTTI_COUNT(setters); i++) {
        function_t *set_threads = find_function(library, setters[i]);
        if (set_threads)
            ((void (*)(int))set_threads)(1);
    }
    function_t *set_blis_threads = find_function(library, "bli_thread_set_num_threads");
    if (set_blis_threads)
        ((void (*)(int64_t))set_blis_threads)(1);
}

// As it loads, OpenBLAS starts a thread for each further processor that the caller may use, and
// they spin for a while. The environment could forbid that, but not safely while other threads run.
static void *load_on_one_processor(void)
{
    cpu_set_t allowed;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    bool narrowed = sched_getaffinity(0, sizeof allowed, &allowed) == 0 &&
                    sched_setaffinity(0, sizeof one, &one) == 0;
    void *library = dlopen(LIBRARY, RTLD_LAZY | RTLD_LOCAL);
    if (narrowed)
        (void)sched_setaffinity(0, sizeof allowed, &allowed);
    return library;
}

// The library stays loaded, since not every BLAS survives being unloaded.
lapack_t *lapack_open(void)
{
    void *library = load_on_one_processor();
    if (!library)
        return NULL;
    hold_to_one_thread(library);
    lapack_t *lapack = tutti_calloc(1, sizeof *lapack);
    lapack->dgemm = (dgemm_t *)find_function(library, "dgemm_");
    lapack->dgesv = (dgesv_t *)find_function(library, "LAPACKE_dgesv_work");
    if (lapack->dgemm && lapack->dgesv)
        return lapack;
    free(lapack);
    return NULL;
}

matrix_t matrix_create(size_t rows, size_t columns)
{
    return (matrix_t){rows, columns, tutti_calloc(rows * columns, sizeof(double))};
}

void matrix_add_product(const lapack_t *lapack, matrix_t sum, double scale, matrix_t left,
                        matrix_t right)
{
    const lapack_int rows = (lapack_int)sum.rows;
    const lapack_int columns = (lapack_int)right.columns;
    const lapack_int terms = (lapack_int)left.columns;
    const double keep = 1;
    lapack->dgemm("N", "N", &rows, &columns, &terms, &scale, left.values, &rows, right.values,
                  &rows, &keep, sum.values, &rows, 1, 1);
}

void matrix_divide(const lapack_t *lapack, matrix_t left, matrix_t right)
{
    lapack_int rows = (lapack_int)left.rows;
    lapack_int *pivots = tutti_calloc(left.rows, sizeof *pivots);
    if (lapack->dgesv(LAPACK_COL_MAJOR, rows, (lapack_int)right.columns, left.values, rows, pivots,
                      right.values, rows) != 0)
        for (size_t i = 0; i < right.rows * right.columns; i++)
            right.values[i] = NAN;
    free(pivots);
}

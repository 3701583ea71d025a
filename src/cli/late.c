/* LAPACKE, cminpack and libzip bring others with them, and loading all those would be a tenth of a
 * layer's time. So the program loads each when it is first called. The library links them as usual.
 */
#include <cminpack.h>
#include <dlfcn.h>
#include <lapacke.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>
#include <zip.h>

typedef void (*function)(void);

static function find(_Atomic(function) *known, const char *library, const char *name) {
    function found = *known;
    if (found)
        return found;
    void *handle = dlopen(library, RTLD_LAZY);
    *(void **)&found = handle ? dlsym(handle, name) : NULL;
    if (!found) {
        fprintf(stderr, "gouge: error: cannot load %s: %s\n", library, dlerror());
        _exit(1);
    }
    *known = found;
    return found;
}

/* The body of a function that hands its arguments to the library's function of that name. */
#define LATE(library, name, ...)                                                                   \
    static _Atomic(function) known;                                                                \
    ((__typeof__(&(name)))find(&known, GOUGE_SONAME_##library, #name))(__VA_ARGS__)
#define LATE_RETURN(library, name, ...)                                                            \
    static _Atomic(function) known;                                                                \
    return ((__typeof__(&(name)))find(&known, GOUGE_SONAME_##library, #name))(__VA_ARGS__)

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
lapack_int LAPACKE_dgesvj(int layout, char joba, char jobu, char jobv, lapack_int m, lapack_int n,
                          double *a, lapack_int lda, double *sva, lapack_int mv, double *v,
                          lapack_int ldv, double *stat) {
    LATE_RETURN(lapacke, LAPACKE_dgesvj, layout, joba, jobu, jobv, m, n, a, lda, sva, mv, v, ldv,
                stat);
}

lapack_int LAPACKE_dgtsv_work(int layout, lapack_int n, lapack_int nrhs, double *dl, double *d,
                              double *du, double *b, lapack_int ldb) {
    LATE_RETURN(lapacke, LAPACKE_dgtsv_work, layout, n, nrhs, dl, d, du, b, ldb);
}

lapack_int LAPACKE_zgeev(int layout, char jobvl, char jobvr, lapack_int n, lapack_complex_double *a,
                         lapack_int lda, lapack_complex_double *w, lapack_complex_double *vl,
                         lapack_int ldvl, lapack_complex_double *vr, lapack_int ldvr) {
    LATE_RETURN(lapacke, LAPACKE_zgeev, layout, jobvl, jobvr, n, a, lda, w, vl, ldvl, vr, ldvr);
}

double enorm(int n, const double *x) {
    LATE_RETURN(cminpack, enorm, n, x);
}

int lmder(cminpack_funcder_mn fcn, void *p, int m, int n, double *x, double *fvec, double *fjac,
          int ldfjac, double ftol, double xtol, double gtol, int maxfev, double *diag, int mode,
          double factor, int nprint, int *nfev, int *njev, int *ipvt, double *qtf, double *wa1,
          double *wa2, double *wa3, double *wa4) {
    LATE_RETURN(cminpack, lmder, fcn, p, m, n, x, fvec, fjac, ldfjac, ftol, xtol, gtol, maxfev,
                diag, mode, factor, nprint, nfev, njev, ipvt, qtf, wa1, wa2, wa3, wa4);
}

zip_source_t *zip_source_buffer_create(const void *data, zip_uint64_t length, int frees,
                                       zip_error_t *error) {
    LATE_RETURN(zip, zip_source_buffer_create, data, length, frees, error);
}

zip_t *zip_open_from_source(zip_source_t *source, int flags, zip_error_t *error) {
    LATE_RETURN(zip, zip_open_from_source, source, flags, error);
}

void zip_source_free(zip_source_t *source) {
    LATE(zip, zip_source_free, source);
}

void zip_discard(zip_t *archive) {
    LATE(zip, zip_discard, archive);
}

zip_int64_t zip_name_locate(zip_t *archive, const char *name, zip_flags_t flags) {
    LATE_RETURN(zip, zip_name_locate, archive, name, flags);
}

int zip_stat(zip_t *archive, const char *name, zip_flags_t flags, zip_stat_t *info) {
    LATE_RETURN(zip, zip_stat, archive, name, flags, info);
}

zip_file_t *zip_fopen_index(zip_t *archive, zip_uint64_t index, zip_flags_t flags) {
    LATE_RETURN(zip, zip_fopen_index, archive, index, flags);
}

zip_int64_t zip_fread(zip_file_t *file, void *bytes, zip_uint64_t length) {
    LATE_RETURN(zip, zip_fread, file, bytes, length);
}

int zip_fclose(zip_file_t *file) {
    LATE_RETURN(zip, zip_fclose, file);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

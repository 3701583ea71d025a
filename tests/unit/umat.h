/* The UMAT as a host written in C declares it. */
#ifndef GOUGE_TESTS_UMAT_H
#define GOUGE_TESTS_UMAT_H

void umat_(double *, double *, double *, double *, double *, double *, double *, double *, double *,
           double *, double *, const double *, double *, double *, double *, double *, double *,
           double *, char *, int *, int *, int *, int *, double *, int *, double *, double *,
           double *, double *, double *, double *, int *, int *, int *, int *, int *, int *);

#endif

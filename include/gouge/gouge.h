/* The whole public API of Gouge. */
#ifndef GOUGE_GOUGE_H
#define GOUGE_GOUGE_H

#include <gouge/case.h>
#include <gouge/fault.h>
#include <gouge/material.h>
#include <gouge/result.h>
#include <gouge/run.h>
#include <gouge/status.h>

#endif

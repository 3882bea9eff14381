/* Whether two images look like neighbouring slices of one picture. */
#pragma once

#include "diagnose/picture.h"

enum seam {
    SEAM_SILENT,  /* blank or plain, as the edges of any two pictures may be */
    SEAM_BREAKS,  /* what is at one edge is not at the other */
    SEAM_HINTS,   /* as slices are, and now and then two pictures */
    SEAM_RUNS_ON, /* the ink's pattern carries on across it */
};

/* Compares the last rows of `above` with the first of `below`, which is as wide. */
enum seam judge_seam(const struct dots *above, const struct dots *below);

/* Two-dimensional symbols. */
#pragma once

#include "core/symbols/zint_modules.h"

/* In the order of GS ( k's cn, from 48. */
enum matrix_type {
    PDF417,
    QR_CODE,
    MAXICODE,
    STACKED_DATABAR,
    COMPOSITE,
    AZTEC,
    DATA_MATRIX,
    MATRIX_TYPE_COUNT,
};

/* All of it is int, so that two can be compared as bytes. 0 means automatic. */
struct matrix_settings {
    int module_dots;
    int columns, rows;  /* PDF417, DataMatrix */
    int row_modules;    /* PDF417: the height of a row */
    int level;          /* error correction: QR 0-3, PDF417 0-8 */
    int level_percent;  /* Aztec; PDF417, where it overrides `level` */
    int version;        /* QR's version, Aztec's layers */
    int shape;          /* 1 for Micro QR, truncated PDF417, compact Aztec, oblong DataMatrix */
    int mode;           /* MaxiCode's 2-6; the linear type of a stacked or composite symbol */
    int composite_mode; /* 1 for CC-C */
    int max_width_dots;
    int is_model_1; /* QR; it is drawn as model 2 all the same */
};

struct matrix_request {
    enum matrix_type type;
    struct matrix_settings settings;
    struct bytes data;
    struct bytes linear_data; /* of a composite */
};

struct matrix {
    struct bitmap modules;
    int scale_x, scale_y;
};

struct matrix_settings matrix_defaults(enum matrix_type type);
const char *matrix_name(enum matrix_type type, const struct matrix_settings *settings);

/* The caller frees `matrix->modules` after ENCODED. */
enum encode_result matrix_encode(const struct matrix_request *request, struct matrix *matrix,
                                 struct escpos_error *error);
enum encode_result maxicode_encode(const struct matrix_request *request, struct bitmap *dots,
                                   struct escpos_error *error);

/* The linear barcodes of GS k: which data they take, and their bars. */
#pragma once

#include "base/bitmap.h"

/* In the order of GS k 65 onwards. */
enum barcode_type {
    UPC_A,
    UPC_E,
    EAN_13,
    EAN_8,
    CODE_39,
    ITF,
    CODABAR,
    CODE_93,
    CODE_128,
    GS1_128,
    DATABAR,
    DATABAR_TRUNCATED,
    DATABAR_LIMITED,
    DATABAR_EXPANDED,
    CODE_128_AUTO,
    BARCODE_TYPE_COUNT,
};

struct barcode_dialect {
    bool short_upc_e;          /* UPC-E may be sent as its 6 to 8 digits */
    bool corrects_check_digit; /* a wrong one is replaced, not printed */
    bool function_bytes;       /* GS1-128 takes C1-C4 as FNC1-4, not braces */
    bool plain_captions;       /* no marks around Code 93; UPC-E shows six digits */
    bool hides_controls;       /* Code 128 captions leave out controls and FNC, not blank them */
};

enum { MAX_BARCODE_DATA = 255, MAX_BARCODE_MODULES = 6000 };

struct barcode {
    uint8_t modules[MAX_BARCODE_MODULES / 8];
    int module_count;
    bool two_widths; /* any run of more than one module is a wide element */
    bool too_long;   /* more data than any head could print, so no modules */
    bool ran_out_of_memory;
    uint16_t caption[2 * MAX_BARCODE_DATA + 4];
    size_t caption_size;
    uint8_t data[2 * MAX_BARCODE_DATA + 4]; /* as a scanner reports it */
    size_t data_size;
    char right_check_digit; /* set when the host sent another */
    bool has_function[3];   /* Code 128's FNC1 at the start, FNC2 and FNC3, which are not data */
};

struct barcode_facts {
    char name[16];
    uint8_t least_size, most_size;
    char takes[96]; /* its alphabet, for messages */
};

const struct barcode_facts *barcode_facts(enum barcode_type type);
bool barcode_size_is_valid(enum barcode_type type, const struct barcode_dialect *dialect,
                           size_t size);

/* Whether the last byte may follow those before it, which have all passed. */
bool barcode_accepts(enum barcode_type type, const struct barcode_dialect *dialect,
                     struct bytes data);

/* False when the data as a whole makes no symbol. */
bool barcode_encode(enum barcode_type type, const struct barcode_dialect *dialect,
                    struct bytes data, struct barcode *barcode, struct escpos_error *error);

/* Returns the width in dots. Draws too, if `row` is not NULL. */
int barcode_draw(const struct barcode *barcode, int module_dots, int wide_dots, uint8_t *row);

/* For the encoders. */
void barcode_add_runs(struct barcode *barcode, const char *widths, bool bar_first);
void barcode_add_character(struct barcode *barcode, uint8_t character);
char gs1_check_digit(struct bytes digits);
bool encode_retail(enum barcode_type type, const struct barcode_dialect *dialect, struct bytes data,
                   struct barcode *barcode, struct escpos_error *error);

/* Follows the code sets that the data dictates. With no `barcode` it only checks a beginning. */
bool encode_code_128(const struct barcode_dialect *dialect, struct bytes data,
                     struct barcode *barcode);
void encode_gs1_128(const struct barcode_dialect *dialect, struct bytes data,
                    struct barcode *barcode);

/* zint 2.11 can lose track of FNC4 around bytes from 80h. This draws such bars of its anew. */
void mend_code_128(struct barcode *barcode);

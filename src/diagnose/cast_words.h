/* How much a word of ASCII and control bytes looks like the low bytes of other letters. */
#pragma once

#include "diagnose/reading.h"

enum { LONGEST_WORD = 48 };

/* An alphabet whose letters all have a low byte below 0x80. */
struct low_alphabet {
    const struct code_page *page; /* that reads those bytes once their top bit is set */
    const char *vowels;           /* as low bytes */
    int most_consonants;          /* in a row */
};

/* The bits that are saved by reading the word in that alphabet, which may be fewer than none. */
int gain_as_alphabet(const struct low_alphabet *alphabet, struct bytes word);

/* What the word costs as a code, a number or some signs. */
int bits_as_ascii(struct bytes word);

/* The evidence that some letters of a Latin word were from U+0100 up. Names in code such as
 * "order_id" and "dueDate" give only the weak kind. */
struct latin_evidence {
    int strong, weak;
};

struct latin_evidence weigh_as_latin(struct bytes word);

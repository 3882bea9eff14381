/* What the user says that their paper shows, and looking for it in what a printer printed. */
#pragma once

#include "seen/folding.h"

enum { MOST_SEEN_CHARACTERS = 512 };

/* Start it zeroed, and free it whatever the outcome. */
struct sighting {
    struct buffer text;    /* folded */
    struct buffer literal; /* the same with \n as two characters, if that differs */
    bool is_foreign[128];  /* an ASCII letter that was typed as its Greek or Cyrillic lookalike */
};

/* Which of the sighting's pairs of neighbouring characters a paper lacks. */
struct gaps {
    uint64_t bits[MOST_SEEN_CHARACTERS / 64];
};

enum resemblance { UNLIKE, BUT_FOR_LINE_BREAKS, ALIKE };

bool sighting_read(struct sighting *sighting, struct bytes typed, struct escpos_error *error);
void sighting_free(struct sighting *sighting);

/* Adds the characters that it compared to `steps`. */
enum resemblance sighting_compare(const struct sighting *sighting, struct folded paper,
                                  uint64_t *steps);

/* It may overlook a gap, so it only tells which quirks are worth trying together. */
struct gaps sighting_gaps(const struct sighting *sighting, struct folded paper);
int count_shared_gaps(const struct gaps *a, const struct gaps *b);
bool folded_holds(struct folded text, uint32_t character);

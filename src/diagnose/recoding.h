/* The edit that makes a printer read some text as it was meant. */
#pragma once

#include "diagnose/reading.h"
#include "diagnose/stretch.h"

/* Offers it for the text that `cause` explains, which `sample` stands for. It offers nothing if the
 * printer lacks a character, or if the text reads nearly as well in another way. */
void offer_recoding(struct stretch *stretch, uint32_t cause, struct reading meant,
                    struct bytes sample);

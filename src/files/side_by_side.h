/* A picture of several papers in labelled columns. */
#pragma once

#include "core/base/common.h"

enum panel_colour {
    PANEL_WHITE,
    PANEL_BLACK,
    PANEL_BACKGROUND,
    PANEL_FAINT,
    PANEL_RED,
    PANEL_GREEN,
    PANEL_MASKED
};

enum { MOST_PANELS = 16, MOST_PANEL_WIDTH = 2048 };

struct side_by_side {
    struct {
        char label[96];
        int width;
    } panels[MOST_PANELS];
    size_t count;
    int height;
    /* Fills `colours`, a byte a dot and PANEL_BACKGROUND to start with. Rows come in order. */
    void (*draw_row)(void *user, size_t panel, int y, uint8_t *colours);
    void *user;
};

bool side_by_side_save(const struct side_by_side *picture, const char *path,
                       struct escpos_error *error);

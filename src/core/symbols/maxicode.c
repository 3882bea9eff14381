/* MaxiCode: zint gives the modules, and the hexagons and bullseye are drawn here in dots. */
#include "base/buffer.h"
#include "core/symbols/matrix.h"

/* The standard's fixed size, at 8 dots/mm. */
enum { PITCH_X = 7, PITCH_Y = 6, COLUMNS = 30, ROWS = 33, HEXAGON_HEIGHT = 8 };
enum { GROUP_SEPARATOR = 0x1d };

/* Modes 2 and 3 start with postal code, country and service class, each closed by GS, after an
 * optional transport header. They move to `primary`. */
static bool split_address(struct bytes data, struct buffer *primary, struct buffer *message)
{
    static const char header[] = "[)>\x1e"
                                 "01\x1d";
    const size_t header_size = sizeof header - 1 + 2; /* and a two-digit year */
    if (data.size > header_size && memcmp(data.at, header, sizeof header - 1) == 0) {
        buffer_append(message, data.at, header_size);
        data = bytes_after(data, header_size);
    }
    for (int field = 0; field < 3; field++) {
        const uint8_t *end = memchr(data.at, GROUP_SEPARATOR, data.size);
        if (!end)
            return false;
        const size_t size = (size_t)(end - data.at);
        for (size_t padding = size; field && padding < 3; padding++)
            buffer_append_byte(primary, '0');
        buffer_append(primary, data.at, size);
        data = bytes_after(data, size + 1);
    }
    buffer_append(message, data.at, data.size);
    return true;
}

static void draw_hexagon(struct bitmap *dots, int x, int y)
{
    static const int widths[HEXAGON_HEIGHT] = {1, 3, 7, 7, 7, 7, 3, 1};
    for (int row = 0; row < HEXAGON_HEIGHT; row++)
        bitmap_fill(dots, (struct box){x + (PITCH_X - widths[row]) / 2, y + row, widths[row], 1});
}

static void draw_bullseye(struct bitmap *dots)
{
    /* Radii in tenths of a dot: a light centre, then three dark rings. */
    static const int edges[] = {41, 94, 149, 202, 256, 310};
    const int centre_x = (14 * PITCH_X) * 10 + 35, centre_y = (16 * PITCH_Y) * 10 + 40;
    for (int y = centre_y / 10 - 32; y <= centre_y / 10 + 32; y++) {
        for (int x = centre_x / 10 - 32; x <= centre_x / 10 + 32; x++) {
            const int dx = x * 10 + 5 - centre_x, dy = y * 10 + 5 - centre_y;
            size_t ring = 0;
            while (ring < COUNT_OF(edges) && dx * dx + dy * dy > edges[ring] * edges[ring])
                ring++;
            if (ring % 2)
                dot_set(bitmap_row(dots, y), x);
        }
    }
}

static bool draw_symbol(const struct bitmap *modules, struct bitmap *dots)
{
    if (!bitmap_init(dots, COLUMNS * PITCH_X, (ROWS - 1) * PITCH_Y + HEXAGON_HEIGHT))
        return false;
    for (int y = 0; y < ROWS; y++) {
        for (int x = 0; x < COLUMNS; x++) {
            if (dot_at(bitmap_row(modules, y), x))
                draw_hexagon(dots, x * PITCH_X + y % 2 * (PITCH_X / 2), y * PITCH_Y);
        }
    }
    draw_bullseye(dots);
    return true;
}

enum encode_result maxicode_encode(const struct matrix_request *request, struct bitmap *dots,
                                   struct escpos_error *error)
{
    struct zint_request job = {
        .symbology = BARCODE_MAXICODE, .data = request->data, .option_1 = request->settings.mode};
    struct buffer primary = {0}, message = {0};
    struct bitmap modules = {0};
    enum encode_result result = BAD_DATA;
    if (job.option_1 > 3 || split_address(request->data, &primary, &message)) {
        job.primary = buffer_bytes(&primary);
        job.data = job.option_1 > 3 ? request->data : buffer_bytes(&message);
        result = primary.failed || message.failed ? NO_MEMORY : zint_modules(&job, &modules, error);
    } else {
        failure(error, "modes 2 and 3 start with postal code, country and service class, each "
                       "closed by byte 0x1d; for plain data choose mode 4");
    }
    if (result == ENCODED && !draw_symbol(&modules, dots))
        result = NO_MEMORY;
    bitmap_free(&modules);
    buffer_free(&primary);
    buffer_free(&message);
    return result;
}

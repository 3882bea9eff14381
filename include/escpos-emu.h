/* libescpos-emu: a thermal receipt printer in software.
 *
 * Bytes and the time go in; dot rows, transcript lines and events come out by callback. The library
 * does no I/O and has no mutable globals, so separate printers may run on separate threads.
 *
 * A pointer passed to a callback lasts until the callback returns. A callback may call functions
 * that take a const printer and escpos_set_hold, and no others.
 *
 * Later releases may add values to enums, and members at the end of the structs that the library
 * lends by pointer: escpos_profile_info, escpos_rows, escpos_line, escpos_event and escpos_command.
 * The other structs, which the caller allocates or steps through, keep their size.
 */
#ifndef ESCPOS_EMU_H
#define ESCPOS_EMU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ESCPOS_VERSION "1.1.0"
#define ESCPOS_MAX_WIDTH_DOTS 1024
#define ESCPOS_NEVER UINT64_MAX

/* Why a call failed, in a sentence for the user. */
struct escpos_error {
    char message[512];
};

/* ---- Profiles ---- */

typedef struct escpos_profile escpos_profile;

struct escpos_profile_info {
    const char *name;
    const char *description;
    int width_dots;
    int dots_per_metre;
    int paper_width_mm;
    int cutter_gap_dots; /* how far the blade is past the head */
    int receive_buffer_bytes;
    int nv_image_bytes;
    bool has_cutter;
};

/* The name of a built-in profile, or NULL past the last. */
const char *escpos_profile_name(size_t index);

/* Both return NULL and fill `error` on failure. `origin` names the text in messages. */
escpos_profile *escpos_profile_builtin(const char *name, struct escpos_error *error);
escpos_profile *escpos_profile_parse(const char *ini, const char *origin,
                                     struct escpos_error *error);
void escpos_profile_free(escpos_profile *profile);

/* Lasts as long as the profile. */
const struct escpos_profile_info *escpos_profile_info(const escpos_profile *profile);

/* Every key, inherited or not, as INI text. The caller frees it. NULL when out of memory. */
char *escpos_profile_to_ini(const escpos_profile *profile);

/* ---- What comes out ---- */

/* Paper that has passed the head. A set bit is a burnt dot; the top bit of a byte is leftmost. */
struct escpos_rows {
    const uint8_t *dots; /* `count` rows of `stride` bytes, or NULL for blank paper */
    size_t stride;
    size_t count;
    uint64_t y;          /* of the first row, counted from power-on */
    int density_percent; /* 100 is the printer's normal heat */
};

/* Where a character, an image or a symbol landed. */
struct escpos_cell {
    uint64_t offset; /* of the input that drew it */
    uint64_t y;
    int x, width, height;
    uint32_t text_start, text_size; /* its bytes in the line's text; for a symbol, the data */
};

enum escpos_line_kind { ESCPOS_TEXT, ESCPOS_IMAGE, ESCPOS_SYMBOL, ESCPOS_ACTION };

/* A transcript line: valid UTF-8 with no control characters. It follows the rows that it is on. */
struct escpos_line {
    enum escpos_line_kind kind;
    const char *text;
    uint64_t y;
    const struct escpos_cell *cells;
    size_t cell_count;
    int direction;   /* the way it runs, as in ESC T: 0 right, 1 up, 2 left, 3 down */
    bool wraps;      /* it was full, so the printer carried its text on to another line */
    bool on_page;    /* it was laid out in page mode */
    bool is_caption; /* the printer made all of it from a symbol's data */
    /* Of a symbol, or else NULL: all but its data that decides its dots. Then, each after "; ",
     * its traits: what changes a scan or real paper, and may not show in our dots or its data. */
    const char *settings;
};

enum escpos_event_kind {
    ESCPOS_CUT,
    ESCPOS_PULSE,
    ESCPOS_BEEP,
    ESCPOS_REPLY,
    ESCPOS_STATE,
    ESCPOS_WARNING,
    ESCPOS_END,
};

struct escpos_event {
    enum escpos_event_kind kind;
    uint64_t offset; /* in the input, counted from power-on */
    uint64_t time_us;
    union {
        struct {
            uint64_t y;          /* the first row of the next receipt */
            uint64_t end_offset; /* the first byte of the next receipt */
            bool partial;
        } cut;
        struct {
            int pin, on_ms, off_ms;
            uint64_t end_offset; /* the first byte after its command */
        } pulse;
        struct {
            int count, duration_ms;
            uint64_t end_offset;
        } beep;
        struct {
            const uint8_t *bytes;
            size_t size;
            const char *to; /* the command's name */
            const char *meaning;
            bool unasked; /* automatic status, sent because something changed */
        } reply;
        struct {
            const char *key, *value;
        } state;
        struct {
            const char *code, *message;
            const char *cure; /* the end of the message, after "; "; or NULL */
        } warning;
        struct {
            uint64_t rows, paper_um, duration_us; /* of the job that ended */
        } end;
    };
};

/* A command or a run of text. It is reported once it has run, so its warnings come first. */
struct escpos_command {
    uint64_t offset, size;
    const uint8_t *bytes; /* its start: image data is not kept */
    size_t byte_count;
    const char *name;
    const char *meaning;
};

/* A character cell. The top bit of a row is its leftmost dot. */
struct escpos_glyph {
    int width, height;
    uint32_t rows[24];
};

/* Any of these may be NULL. */
struct escpos_callbacks {
    void (*rows)(void *user, const struct escpos_rows *rows);
    void (*line)(void *user, const struct escpos_line *line);
    void (*event)(void *user, const struct escpos_event *event);
    void (*command)(void *user, const struct escpos_command *command);
};

/* ---- The printer ---- */

typedef struct escpos_printer escpos_printer;

enum escpos_encoding {
    ESCPOS_ENCODING_DEFAULT,
    ESCPOS_UTF8,
    ESCPOS_GB18030,
    ESCPOS_BIG5,
    ESCPOS_SHIFT_JIS,
    ESCPOS_EUC_KR,
    ESCPOS_GBK,
    ESCPOS_GB12345,
};

/* All zeros gives the defaults. */
struct escpos_options {
    enum escpos_encoding encoding; /* a multibyte mode that is on at power-on and after ESC @ */
    uint64_t max_length_mm;        /* paper per job; 0 means 100 m */
    uint32_t baud;                 /* unless paced, the clock waits for bytes at this rate */
    bool paced;                    /* paper moves only as escpos_set_time lets it */
    bool limits_per_receipt;       /* each cut starts the limits afresh, for a job without end */
    bool warn_of_dialect;          /* also warn where this printer reads bytes unlike Epson's */

    /* Draws a character into a blank cell whose size is set. False leaves it to the built-in fonts.
     */
    bool (*draw_glyph)(void *font, uint32_t code_point, struct escpos_glyph *glyph);
    void *font;
};

/* The profile must outlive the printer. `options` may be NULL. NULL when out of memory. */
escpos_printer *escpos_new(const escpos_profile *profile, const struct escpos_options *options,
                           const struct escpos_callbacks *callbacks, void *user);
void escpos_free(escpos_printer *printer);

/* Gives the printer bytes, split anywhere. Returns how many it took: fewer than `size` when its
 * receive buffer is full, which takes an offline, held or paced printer. */
size_t escpos_write(escpos_printer *printer, const void *bytes, size_t size);

/* Bytes that arrived while the buffer was full. Real-time commands among them run; the rest are
 * counted for a warning. */
void escpos_lose(escpos_printer *printer, const void *bytes, size_t size);

/* Ends the job once all of it has printed: half a command is dropped with a warning, then
 * ESCPOS_END follows. Until then no bytes are taken. Settings carry over to the next job. */
void escpos_end_job(escpos_printer *printer);

/* Ends the job now. Whatever has not printed is dropped, with a warning. */
void escpos_abandon_job(escpos_printer *printer);

/* Why the rest of the job is being refused (a limit, or no memory), or NULL. Lasts until the next
 * job's first byte. */
const char *escpos_refusal(const escpos_printer *printer);

struct escpos_progress {
    uint64_t time_us;
    uint64_t rows;           /* fed since power-on */
    uint64_t received_bytes; /* taken since power-on */
    uint64_t nv_changes;     /* grows whenever an NV item is stored or deleted */
    size_t buffered_bytes;   /* taken and not yet run */
    size_t room_bytes;       /* free in the receive buffer */
    uint64_t due_us;         /* when a paced printer next needs the time, or ESCPOS_NEVER */
    bool busy;               /* something is left to run or print */
    bool inside_command;
    bool online;
    const char *lamp; /* "on", "off", "blink", "blink-2"...; lasts as long as the profile */
};

void escpos_progress(const escpos_printer *printer, struct escpos_progress *progress);

/* Tells the time since power-on. An idle printer's clock catches up; a paced one prints. */
void escpos_set_time(escpos_printer *printer, uint64_t now_us);

enum escpos_hold {
    ESCPOS_RUN,
    ESCPOS_HOLD,         /* the paper waits, and the printer stays online */
    ESCPOS_HOLD_OFFLINE, /* the paper waits, and status replies show an error */
};

/* For a caller that cannot take more rows just now. */
void escpos_set_hold(escpos_printer *printer, enum escpos_hold hold);

/* ---- Several hosts on one printer ----
 *
 * escpos_write is a loop over these. A server calls them itself, with a scanner per
 * connection, so that a host waiting for its turn still has its real-time commands answered. */

/* Start it zeroed. */
struct escpos_scanner {
    uint8_t bytes[14];
    uint8_t size;  /* how many of the last bytes are, or may begin, a real-time command */
    bool complete; /* they are one */
};

/* Reads to the end of the next real-time command, or all bytes, and returns how many it read. */
size_t escpos_scan(const escpos_printer *printer, struct escpos_scanner *scanner, const void *bytes,
                   size_t size);

/* As escpos_write, but runs no real-time command. */
size_t escpos_receive(escpos_printer *printer, const void *bytes, size_t size);

/* As escpos_lose, for bytes that have been scanned. */
void escpos_count_lost(escpos_printer *printer, size_t size);

/* Runs a complete scanner's command. `received` tells whether its bytes are the last ones that
 * escpos_receive took. */
void escpos_run_realtime(escpos_printer *printer, const struct escpos_scanner *scanner,
                         bool received);

/* ---- Conditions: paper, cover, drawer, head, cutter, voltage, button, roll_mm ---- */

#define ESCPOS_VALUE_SIZE 24

/* The name of a condition, or NULL past the last. */
const char *escpos_condition_name(size_t index);

/* Whether escpos_set_condition would accept the pair. */
bool escpos_check_condition(const char *key, const char *value, struct escpos_error *error);
bool escpos_set_condition(escpos_printer *printer, const char *key, const char *value,
                          struct escpos_error *error);

/* False for an unknown key. */
bool escpos_get_condition(const escpos_printer *printer, const char *key,
                          char value[ESCPOS_VALUE_SIZE]);

/* ---- Memory that survives power-off ---- */

enum escpos_nv_kind {
    ESCPOS_NV_BIT_IMAGE, /* FS q and FS p; keys 1-255 */
    ESCPOS_NV_SLOT,      /* FS P; keys 0-7 */
    ESCPOS_NV_GRAPHIC,   /* GS ( L; the key is kc1 * 256 + kc2 */
    ESCPOS_NV_RECORD,    /* GS ( C; keyed likewise */
    ESCPOS_NV_USER_AREA, /* FS g; key 0 */
    ESCPOS_NV_SETTING,   /* GS ( E and FS ( E */
};

struct escpos_nv_item {
    enum escpos_nv_kind kind;
    unsigned key;
    int width, height; /* of an image, whose rows are whole bytes; otherwise 0 */
    const uint8_t *bytes;
    size_t size;
};

/* False past the last. The bytes last until the printer next runs. */
bool escpos_nv_get(const escpos_printer *printer, size_t index, struct escpos_nv_item *item);

/* Copies the item in, replacing one of the same kind and key. */
bool escpos_nv_put(escpos_printer *printer, const struct escpos_nv_item *item,
                   struct escpos_error *error);

enum escpos_counter { ESCPOS_LINES_FED, ESCPOS_HEAD_FIRINGS, ESCPOS_CUTS, ESCPOS_POWERED_MS };
#define ESCPOS_COUNTER_COUNT 4

struct escpos_counters {
    uint64_t lifetime[ESCPOS_COUNTER_COUNT];
    uint64_t at_reset[ESCPOS_COUNTER_COUNT]; /* the lifetime value at the last GS g 0 */
};

void escpos_get_counters(const escpos_printer *printer, struct escpos_counters *counters);
void escpos_set_counters(escpos_printer *printer, const struct escpos_counters *counters);

#ifdef __cplusplus
}
#endif

#endif

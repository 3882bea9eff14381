/* Barcodes and two-dimensional symbols whose length field disagrees with their data. */
#include "diagnose/patterns.h"
#include "diagnose/rules.h"

enum { MOST_SYMBOL_BYTES = 8000, STORE_HEADER = 8, STORE_OVERHEAD = 3 };

static bool is_lower_case(uint8_t byte)
{
    return byte >= 'a' && byte <= 'z';
}

static struct bytes without_line_end(struct bytes bytes)
{
    while (bytes.size && is_among("\r\n", bytes.at[bytes.size - 1]))
        bytes.size--;
    return bytes;
}

static struct bytes until_command(struct bytes bytes, size_t from)
{
    size_t size = MIN(from, bytes.size);
    while (size < bytes.size && !starts_everyday_command(bytes_after(bytes, size)))
        size++;
    /* The job may stop after a command's first byte. */
    if (size > from && size == bytes.size && is_among("\x1b\x1c\x1d", bytes.at[size - 1]))
        size--;
    return (struct bytes){bytes.at, size};
}

/* The slip that would give this length field for this data, and could hardly be chance; or NULL. */
static const char *known_slip(struct bytes data, size_t overhead, size_t field)
{
    const size_t right = data.size + overhead, characters = count_utf8_characters(data);
    if (right > 0xff && field == (right & 0xff))
        return " (pH was left at 0)";
    if ((field & 0xff) == '?' && right & 0x80 && field >> 8 == right >> 8)
        return " (pL became \"?\" in an ASCII string)";
    if (characters < data.size && field == characters + overhead)
        return " (it counts characters, not bytes)";
    if (field != right && field == (right >> 8 | (right & 0xff) << 8))
        return " (pL and pH are swapped)";
    return NULL;
}

static bool holds(struct bytes text, char character)
{
    return memchr(text.at, character, text.size);
}

static bool starts_as_caption(struct bytes text)
{
    const bool is_word = text.size > 2 && is_letter(text.at[0]) && !is_lower_case(text.at[0]) &&
                         is_lower_case(text.at[1]) && is_lower_case(text.at[2]);
    return is_word || text.at[text.size - 1] == ':' || matches(text, "OK") || text.at[0] == '#' ||
           matches(text, "www.") || matches(text, "http") || matches(text, "---") ||
           matches(text, "===") || matches(text, "***");
}

/* Whether a line that follows the data at once is a caption, and not the rest of the data. */
static bool is_caption(struct bytes data, struct bytes text)
{
    enum { LONGEST_WORD = 24 };
    const uint8_t last = data.size ? data.at[data.size - 1] : 0, first = text.at[0];
    if (first < ' ' || first > '~' || holds(text, ' ') || starts_as_caption(text))
        return true;
    if (text.size <= STORE_OVERHEAD)
        return false;
    if (text.size < LONGEST_WORD * 4 && find_bytes(data, text) != NOT_FOUND)
        return true;
    return !(is_digit(last) && is_digit(first)) && !holds(text, '=') && !holds(text, '&') &&
           text.size < (is_lower_case(last) && is_lower_case(first) && !holds(text, '.')
                            ? 10
                            : LONGEST_WORD);
}

static bool report_symbol(struct stretch *stretch, const struct piece *piece, struct bytes data,
                          size_t overhead, size_t field, const char *slip)
{
    const size_t right = data.size + overhead;
    const size_t end = (size_t)(data.at - piece_bytes(stretch, piece).at) + data.size;
    const uint32_t cause = add_cause(
        stretch, piece, "wrong-length",
        "%s: its length field says %zu where the %zu bytes of data need %zu%s, so %s; send "
        "pL = %zu and pH = %zu%s",
        overhead ? "GS ( k" : "ESC Z", field, data.size, right, slip ? slip : "",
        field < right ? "the symbol lacks the rest, which prints as text"
                      : "it swallows the commands after it",
        right & 0xff, right >> 8,
        slip || field > right
            ? ""
            : ", or if that text is a caption, send it after the symbol is printed");
    offer_number(stretch, cause, piece, overhead ? 3 : 5, 2, right);
    /* What it swallowed in part spills until the next command. */
    const struct bytes spill = until_command(
        first_bytes(bytes_from(stretch, piece), piece->kept + MOST_SYMBOL_BYTES), piece->kept);
    const bool stores_nothing = field <= overhead; /* so the function that prints it fails too */
    return explain_until(stretch, cause,
                         !piece->is_whole ? TO_THE_CUT
                                          : piece->offset + MAX(end, spill.size) + stores_nothing);
}

/* What a call adds of its own: println a line end after the header, or a stream the length of the
 * string that it writes. NULL if the data does not start with such a thing. */
static const char *name_lead(struct bytes data, size_t announced)
{
    const struct bytes lead = first_bytes(data, data.size - MIN(announced, data.size));
    if (lead.size && lead.size <= 2 && !without_line_end(lead).size)
        return "a line end";
    const bool is_length =
        (lead.size == 1 && lead.at[0] == announced && !is_alphanumeric(lead.at[0])) ||
        (lead.size == 2 && (size_t)(lead.at[0] << 8 | lead.at[1]) == announced);
    return is_length ? "the string's own length" : NULL;
}

static bool report_lead(struct stretch *stretch, const struct piece *piece, struct bytes data,
                        size_t announced)
{
    const size_t start = (size_t)(data.at - piece_bytes(stretch, piece).at);
    const uint32_t cause = add_cause(
        stretch, piece, "wrong-length",
        "%s stands between the symbol's header and its data, so the end of the data prints as "
        "text; write both as plain bytes, in one call",
        name_lead(data, announced));
    offer_splice(stretch, cause, piece, start, data.size - announced, string_bytes(""));
    return explain_until(stretch, cause, piece->offset + start + data.size);
}

static bool judge_symbol_data(struct stretch *stretch, const struct piece *piece,
                              struct bytes onwards, size_t overhead, size_t field)
{
    static const struct bytes next_function = LITERAL("\x1d(k`\0");
    const size_t announced = field - MIN(field, overhead);
    onwards = first_bytes(onwards, MOST_SYMBOL_BYTES);
    const size_t swallowed = find_pattern(first_bytes(onwards, announced + 4), next_function);
    const bool is_long = swallowed < announced || (!piece->is_whole && !overhead);
    const struct bytes whole = until_command(onwards, is_long ? 0 : announced);
    const struct bytes data = without_line_end(whole);
    if (!data.size || (is_long ? data.size >= announced : data.size <= announced))
        return false;
    if (announced && name_lead(data, announced))
        return report_lead(stretch, piece, data, announced);
    const char *slip = known_slip(data, overhead, field);
    if (!slip && known_slip(whole, overhead, field))
        return report_symbol(stretch, piece, whole, overhead, field,
                             known_slip(whole, overhead, field));
    /* With no line feed after the text the symbol is not printed, so that is broken either way. */
    if (!slip && !is_long && announced && data.size < whole.size &&
        is_caption(first_bytes(data, announced), bytes_after(data, announced)))
        return false;
    if (!slip && field == data.size)
        slip = " (it leaves out the 3 bytes before the data)";
    return (slip || overhead) && report_symbol(stretch, piece, data, overhead, field, slip);
}

/* A function that takes no data has one right length. */
static bool judge_setting(struct stretch *stretch, const struct piece *piece, struct bytes bytes)
{
    const struct command *function =
        command_find(stretch->profile,
                     (struct bytes){(const uint8_t[]){GS, '(', 'k', bytes.at[5], bytes.at[6]}, 5});
    const size_t right = function ? 2U + function->args : 0;
    if (!function || (size_t)le16(bytes.at + 3) == right || bytes.size < 5 + right ||
        !resumes_job(bytes_after(bytes, 5 + right)) ||
        (piece->is_whole && !piece->symptom && !is_followed_by_data(stretch, piece)))
        return false;
    return explain_until(
        stretch,
        offer_number(stretch,
                     add_cause(stretch, piece, "wrong-length",
                               "%s: its length field says %d and the function has %zu bytes, "
                               "so the printer loses its place; send pL = %zu and pH = 0",
                               function->name, le16(bytes.at + 3), right, right),
                     piece, 3, 2, right),
        piece->is_whole
            ? piece->offset + until_command(first_bytes(bytes, piece->kept + 64), piece->kept).size
            : TO_THE_CUT);
}

bool find_wrong_symbol_length(struct stretch *stretch, struct piece *piece)
{
    const struct bytes bytes = bytes_from(stretch, piece);
    if (matches(bytes, "\x1bZ``````"))
        return judge_symbol_data(stretch, piece, bytes_after(bytes, 7), 0,
                                 (size_t)le16(bytes.at + 5));
    if (!matches(bytes, "\x1d(k`````") || symptom_of(stretch, piece, "unknown-command"))
        return false;
    if (bytes.at[6] != 'P')
        return judge_setting(stretch, piece, bytes);
    return judge_symbol_data(stretch, piece, bytes_after(bytes, STORE_HEADER), STORE_OVERHEAD,
                             (size_t)le16(bytes.at + 3));
}

static struct bytes printable_start(struct bytes bytes)
{
    size_t size = 0;
    while (size < MIN(bytes.size, 255) && bytes.at[size] >= ' ')
        size++;
    return (struct bytes){bytes.at, size};
}

/* Types 0 to 6 end with a NUL, and their twins from 65 up take a length. */
static bool judge_needless_count(struct stretch *stretch, const struct piece *piece,
                                 struct bytes bytes)
{
    const size_t count = bytes.at[3];
    if (count < 2 || count >= ' ' || printable_start(bytes_after(bytes, 4)).size != count)
        return false;
    const uint32_t cause = add_cause(stretch, piece, "wrong-length",
                                     "GS k: barcode type %d takes no length byte, so that byte "
                                     "spoils its data; use type %d, which takes one",
                                     bytes.at[2], bytes.at[2] + 'A');
    return explain_until(stretch, offer_number(stretch, cause, piece, 2, 1, bytes.at[2] + 'A'),
                         piece->is_whole ? piece->offset + MAX(piece->size, 4 + count)
                                         : TO_THE_CUT);
}

static bool judge_terminator(struct stretch *stretch, const struct piece *piece, struct bytes bytes)
{
    const struct bytes data = printable_start(bytes_after(bytes, 3));
    const struct bytes rest = bytes_after(bytes, 3 + data.size);
    if (data.size < 2 || (rest.size && !rest.at[0]) || !resumes_job(rest) ||
        !bytes.at[piece->kept - 1])
        return false;
    const uint32_t cause = add_cause(
        stretch, piece, "missing-nul",
        "GS k: no NUL ends the data of barcode type %d, so a printer may wait for it, or "
        "take what follows as data; send 0x00 after the data, or use type %d with a length",
        bytes.at[2], bytes.at[2] + 'A');
    offer_splice(stretch, cause, piece, 3 + data.size, 0, (struct bytes)LITERAL("\0"));
    return explain_until(
        stretch, cause,
        !piece->is_whole
            ? TO_THE_CUT
            : piece->offset + piece->size +
                  (bytes.at[piece->kept - 1] >= ESC && bytes.at[piece->kept - 1] <= GS ? 2 : 0));
}

/* Whether text that follows a barcode at once is the rest of its data. */
static bool continues_barcode(uint8_t type, struct bytes data, struct bytes text)
{
    if (type <= 'D' && text.size > 1) /* UPC and EAN have one size */
        return false;
    bool is_numeric = is_digit(data.at[data.size - 1]);
    for (size_t i = 0; i < text.size; i++)
        is_numeric &= is_digit(text.at[i]);
    if (text.size <= 2)
        return is_numeric || (text.size == 2 && data.at[0] == '{' && is_alphanumeric(text.at[1]) &&
                              !starts_as_caption(text));
    return is_numeric && text.size < data.size && find_bytes(data, text) == NOT_FOUND;
}

static bool judge_count(struct stretch *stretch, const struct piece *piece, struct bytes bytes)
{
    const size_t field = bytes.at[3];
    const struct bytes data = printable_start(bytes_after(bytes, 4));
    const struct bytes rest = bytes_after(bytes, 4 + data.size);
    const uint64_t until =
        piece->is_whole ? piece->offset + MAX(piece->size + 2, 4 + data.size) : TO_THE_CUT;
    const bool is_warned = symptom_of(stretch, piece, "symbol-data");
    const bool is_packed =
        find_bytes(first_bytes(bytes, piece->kept), string_bytes("{C")) != NOT_FOUND;
    if (data.size < 2 || field == data.size || !(resumes_job(rest) || !rest.at[0]))
        return false;
    if (field > data.size && ((!is_warned && piece->is_whole) || (is_packed && piece->is_whole)))
        return false;
    /* The length is missing, or written in digits. An experiment tells which. */
    if (field > data.size && (field == '{' || (is_alphanumeric((int)field) && data.at[0] != '{')))
        return false;
    if (field > data.size && !rest.size) /* more likely the job was cut short */
        return false;
    if (field < data.size && !(field && continues_barcode(bytes.at[2], first_bytes(data, field),
                                                          bytes_after(data, field))))
        return false;
    return explain_until(
        stretch,
        offer_number(
            stretch,
            add_cause(stretch, piece, "wrong-length",
                      "GS k: its length byte says %zu and the data has %zu bytes%s, so "
                      "%s; send n = %zu",
                      field, data.size, data.at[0] == '{' ? ", the code set's two counted" : "",
                      field < data.size ? "the barcode lacks the rest, which prints as text"
                                        : "it takes in what follows",
                      data.size),
            piece, 3, 1, data.size),
        until);
}

bool find_wrong_barcode_length(struct stretch *stretch, struct piece *piece)
{
    const struct bytes bytes = bytes_from(stretch, piece);
    if (piece->kept < 4 || !matches(bytes, "\x1dk"))
        return false;
    if (bytes.at[2] <= CODABAR)
        return judge_needless_count(stretch, piece, bytes) ||
               judge_terminator(stretch, piece, bytes);
    return bytes.at[2] >= 'A' && bytes.at[2] < 'A' + BARCODE_TYPE_COUNT &&
           judge_count(stretch, piece, bytes);
}

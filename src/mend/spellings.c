#include "mend/spellings.h"

#include "base/utf8.h"
#include "diagnose/patterns.h"
#include "mend/remnants.h"

static size_t index_of(const struct place *place)
{
    return (size_t)(place->field - place->form->fields);
}

static bool is_prefix_field(const struct place *place)
{
    return !index_of(place) && place->form->command->code_size > 1;
}

static bool is_letter_field(const struct place *place)
{
    return index_of(place) && place->field->kind == FIELD_CODE;
}

static bool is_last_field(const struct place *place, size_t value_count)
{
    return index_of(place) + value_count == place->form->size;
}

/* -1 past the job's end. */
static int byte_at(const struct place *place, size_t index)
{
    return index < place->bytes.size ? place->bytes.at[index] : -1;
}

static void add(struct place *place, struct meaning meaning)
{
    for (size_t i = 0; i < meaning.value_count; i++) {
        if (!is_usual(place->field + i, meaning.values[i]))
            return;
    }
    if (meaning.size <= place->bytes.size && place->count < MOST_MEANINGS)
        place->meanings[place->count++] = meaning;
}

static void add_byte(struct place *place, size_t size, int value, int bits)
{
    if (value >= 0 && value <= UINT8_MAX && (size != 1 || value != byte_at(place, 0)))
        add(place, (struct meaning){size, 1, {(uint8_t)value}, bits, false});
}

/* A 16-bit parameter may be written as one number. */
static void add_number(struct place *place, size_t size, long value, int bits)
{
    add_byte(place, size, (int)MIN(value, UINT8_MAX + 1), bits);
    if (place->field->starts_word && value <= UINT16_MAX)
        add(place, (struct meaning){size,
                                    2,
                                    {value & 0xff, (uint8_t)(value >> 8)},
                                    bits + (value <= UINT8_MAX ? 3 : 0),
                                    false});
}

static void add_guesses(struct place *place, size_t size, int bits)
{
    for (size_t i = 0; i < place->field->guess_count; i++)
        add_byte(place, size, place->field->guesses[i], bits);
}

static void skip(struct place *place, size_t size)
{
    if (index_of(place) && size)
        add(place, (struct meaning){.size = size});
}

static void other_prefix(struct place *place)
{
    if (is_prefix_field(place) && place->bytes.size && prefix_index(place->bytes.at[0]) >= 0)
        add_guesses(place, 1, 0);
}

static void no_prefix(struct place *place)
{
    if (is_prefix_field(place))
        add_guesses(place, 0, 0);
}

static bool fits_some_form(const struct place *place, uint8_t byte)
{
    for (const struct form *form = first_form(place->form->command); form; form = next_form(form)) {
        if (form->fields[index_of(place)].guess_count &&
            is_usual(&form->fields[index_of(place)], byte))
            return true;
    }
    return false;
}

static void no_parameter(struct place *place)
{
    const int next = byte_at(place, 0);
    /* A small number after the command is a wrong parameter, and no sign of a missing one. So is a
     * large one that stands alone. */
    const bool is_small =
        next >= 0 && next < ' ' && next != '\n' && next != '\r' && prefix_index((uint8_t)next) < 0;
    const bool is_wrong =
        is_last_field(place, 1) && !place->form->has_data &&
        (is_small || (next >= 0x80 && starts_everyday_command(bytes_after(place->bytes, 1))));
    /* A picture's dots often start with the 0 that its size lacks. */
    const bool is_there = next >= 0 && !(is_last_field(place, 1) && is_picture(place->form)) &&
                          (place->field->guess_count == 1
                               ? next == place->field->guesses[0]
                               : place->form->has_data && fits_some_form(place, (uint8_t)next));
    if (place->field->kind != FIELD_CODE && !is_wrong && !is_there)
        add_guesses(place, 0, place->field->is_free ? 0 : 2 + (place->field->guess_count > 1));
}

static void no_letter(struct place *place)
{
    if (is_letter_field(place) && place->form->is_everyday)
        add_guesses(place, 0, 1);
}

/* Where digits run on into the text, it is in doubt which are the parameter's. */
static int doubt_of_end(const struct place *place, size_t size)
{
    const int next = byte_at(place, size);
    if (is_digit(next))
        return is_digit(byte_at(place, size + 1)) ? 7 : 4;
    return size > 1 && next > 0 && is_among(" .,x/:", (uint8_t)next) ? 5 : 0;
}

static void decimal(struct place *place)
{
    enum { MOST_DIGITS = 5 };
    const int bits = is_prefix_field(place) ? 2 : 0;
    long value = 0;
    for (size_t size = 1; place->form->command->code_size > 1 && size <= MOST_DIGITS &&
                          is_digit(byte_at(place, size - 1));
         size++) {
        value = 10 * value + byte_at(place, size - 1) - '0';
        const bool is_last = is_last_field(place, 1) && !place->form->has_data;
        add_number(place, size, value,
                   bits + (size > 1 && byte_at(place, 0) == '0' ? 2 : 0) +
                       (is_last ? doubt_of_end(place, size) : 0));
    }
}

/* -1 unless all are digits of the base. */
static long number_at(const struct place *place, size_t at, size_t size, int base)
{
    long value = 0;
    for (size_t i = at; i < at + size; i++) {
        const int digit = hex_value(byte_at(place, i));
        if (digit < 0 || digit >= base)
            return -1;
        value = base * value + digit;
    }
    return value;
}

static void hex(struct place *place)
{
    const int value = place->form->command->code_size > 1 ? (int)number_at(place, 0, 2, 16) : -1;
    /* Two digits are decimal unless something says otherwise. */
    add_byte(place, 2, value, number_at(place, 0, 2, 10) > 9 && place->field->kind != FIELD_CODE);
}

static void escape(struct place *place)
{
    static const struct {
        char before[6], after[2];
        uint8_t base, least, most;
    } forms[] = {
        {"0x", "", 16, 1, 2},    {"0X", "", 16, 2, 2},    {"\\x", "", 16, 1, 2},
        {"x", "", 16, 2, 2},     {"/x", "", 16, 2, 2},    {"\\u", "", 16, 4, 4},
        {"u", "", 16, 4, 4},     {"%", "", 16, 2, 2},     {"$", "", 16, 2, 2},
        {"&H", "", 16, 1, 2},    {"", "h", 16, 2, 2},     {"", "H", 16, 2, 2},
        {"\\", "", 8, 1, 3},     {"\\", "", 10, 2, 3},    {"#", "", 10, 1, 3},
        {"&#", ";", 10, 1, 3},   {"&#x", ";", 16, 1, 2},  {"chr(", ")", 10, 1, 3},
        {"Chr(", ")", 10, 1, 3}, {"CHR(", ")", 10, 1, 3}, {"<", ">", 10, 1, 3},
        {"<", ">", 16, 2, 2},    {"[", "]", 10, 1, 3},    {"{", "}", 10, 1, 3},
    };
    static const char letters[] = "nrte", controls[] = "\n\r\t\x1b";
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (forms[i].before[0] ? forms[i].before[0] != byte_at(place, 0)
                               : forms[i].after[0] != byte_at(place, 2))
            continue;
        const size_t lead = strlen(forms[i].before), tail = strlen(forms[i].after);
        if (place->bytes.size < lead || memcmp(place->bytes.at, forms[i].before, lead) != 0 ||
            (!place->form->command->code[1] && forms[i].before[0] != '\\' && lead < 2))
            continue;
        for (size_t size = forms[i].most; size >= forms[i].least; size--) {
            const long value = number_at(place, lead, size, forms[i].base);
            if (value < 0 || (tail && byte_at(place, lead + size) != forms[i].after[0]))
                continue;
            if (value <= UINT8_MAX)
                add(place, (struct meaning){lead + size + tail,
                                            1,
                                            {(uint8_t)value},
                                            lead ? (lead < 2) + 3 * (*forms[i].before == '\\' &&
                                                                     forms[i].base == 10)
                                                 : 5,
                                            false});
            break;
        }
    }
    const char *letter = byte_at(place, 1) > 0 ? strchr(letters, byte_at(place, 1)) : NULL;
    if (letter && byte_at(place, 0) == '\\')
        add_byte(place, 2, controls[letter - letters], 0);
    if (byte_at(place, 0) == '^' && is_prefix_field(place))
        add_byte(place, 2, byte_at(place, 1) - '@', 0);
}

/* In C#, "\x1bE" is the one character U+01BE, and the letter's case is lost. */
static void greedy_escape(struct place *place)
{
    uint32_t code_point = 0;
    if (!is_prefix_field(place) || !place->bytes.size ||
        utf8_decode(place->bytes, &code_point) != 2)
        return;
    const uint8_t letter = (uint8_t) "0123456789abcdef"[code_point % 16];
    add(place, (struct meaning){2, 2, {(uint8_t)(code_point / 16), letter}, 0, false});
    if (is_letter(letter))
        add(place, (struct meaning){2, 2, {(uint8_t)(code_point / 16), letter ^ 0x20}, 0, false});
}

static void name(struct place *place)
{
    const int first = byte_at(place, 0);
    const size_t bracket = first == '<' || first == '[' || first == '{';
    if (byte_at(place, bracket) < 'A' || byte_at(place, bracket + 1) < 'A')
        return;
    for (int value = 0; value <= ' '; value++) {
        if (!is_usual(place->field, (uint8_t)value))
            continue;
        const struct bytes word = control_name((uint8_t)value);
        const size_t end = bracket + word.size;
        size_t alike = 0;
        /* Only a prefix is known in small letters, since "so" and "can" are words. */
        while (alike < word.size &&
               (byte_at(place, bracket + alike) &
                (bracket || is_prefix_field(place) ? ~0x20 : ~0)) == word.at[alike])
            alike++;
        if (alike == word.size && (bracket || place->form->command->code[1] || value == '\n') &&
            (!bracket || byte_at(place, end) == first + 2))
            add_byte(place, end + bracket, value, 0);
    }
}

static void stand_in(struct place *place)
{
    const size_t size = stand_in_size(place->bytes);
    if (size && (is_prefix_field(place) || (place->field->kind == FIELD_VALUE && size > 1)))
        add_guesses(place, size, size == 1 ? 2 : 0);
}

/* The same digits, read in another base; -1 if they cannot be. */
static int reread(int value, int base, int other_base)
{
    int other = 0;
    for (int weight = 1; value > 0; value /= base, weight *= other_base) {
        if (value % base >= other_base)
            return -1;
        other += value % base * weight;
    }
    return other;
}

static void base(struct place *place)
{
    const int byte = byte_at(place, 0), bits = is_prefix_field(place) ? 0 : 2;
    if (byte < 0 ||
        (place->field->kind == FIELD_VALUE &&
         (is_usual(place->field, (uint8_t)byte) || (is_digit(byte) && !place->form->has_data))))
        return;
    add_byte(place, 1, reread(byte, 16, 10), bits);
    add_byte(place, 1, reread(byte, 10, 16), bits);
    if (place->field->kind != FIELD_CODE)
        return;
    add_byte(place, 1, reread(byte, 8, 10), 2 * bits);
    add_byte(place, 1, reread(byte, 10, 8), 2 * bits);
    /* An octal escape stops at an 8 or a 9. */
    if (is_prefix_field(place) && byte < 8 && (byte_at(place, 1) | 1) == '9')
        add_byte(place, 2, 10 * byte + byte_at(place, 1) - '0', 0);
}

static void other_case(struct place *place)
{
    if (index_of(place) && is_letter(byte_at(place, 0)) &&
        !is_usual(place->field, place->bytes.at[0]))
        add_byte(place, 1, byte_at(place, 0) ^ 0x20, 0);
}

static void number_for_digit(struct place *place)
{
    const int byte = byte_at(place, 0);
    if (index_of(place) && byte >= 0 && byte <= 9 &&
        memchr(place->field->guesses, byte + '0', place->field->guess_count) &&
        !is_usual(place->field, (uint8_t)byte))
        add_byte(place, 1, byte + '0', 0);
}

static void lookalike(struct place *place)
{
    static const char *const groups[] = {"0Oo", "1lI|"};
    for (size_t i = 0; is_letter_field(place) && place->bytes.size && i < COUNT_OF(groups); i++) {
        const uint8_t byte = place->bytes.at[0];
        for (const char *other = groups[i];
             *other && is_among(groups[i], byte) && !is_usual(place->field, byte); other++)
            add_byte(place, 1, *other, 0);
    }
}

/* A language whose bytes have a sign shows 200 as -56. */
static void signed_decimal(struct place *place)
{
    for (size_t size = 1; size <= 3 && index_of(place) && byte_at(place, 0) == '-'; size++) {
        const long value = number_at(place, 1, size, 10);
        if (value > 0 && value <= 128)
            add_byte(place, 1 + size, (int)(256 - value), 0);
    }
}

static void swap(struct place *place)
{
    if (place->bytes.size > 1 && !is_last_field(place, 1) && byte_at(place, 0) != byte_at(place, 1))
        add(place, (struct meaning){2,
                                    2,
                                    {place->bytes.at[1], place->bytes.at[0]},
                                    place->field->starts_word ? 0 : 2,
                                    false});
}

/* A picture's width is in dots, in bytes of 8 dots, or in columns of 3 bytes. */
static void units(struct place *place)
{
    if (!place->field->starts_word || place->field->kind != FIELD_VALUE || !place->form->has_data ||
        place->bytes.size < 2 ||
        (place->field[-2].starts_word && place->field[-2].kind == FIELD_VALUE))
        return;
    const int size = le16(place->bytes.at),
              sizes[] = {(size + 7) / 8, size * 8, size % 3 ? 0 : size / 3};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        if (sizes[i] && sizes[i] != size && sizes[i] <= UINT16_MAX)
            add(place,
                (struct meaning){2, 2, {sizes[i] & 0xff, (uint8_t)(sizes[i] >> 8)}, 0, false});
    }
}

static void separator(struct place *place)
{
    size_t size = 0;
    while (size < MIN(place->bytes.size, 3) && is_among(" ,+", place->bytes.at[size]))
        skip(place, ++size);
}

static void wide(struct place *place)
{
    size_t size = 0;
    while (size < 3 && byte_at(place, size) == 0)
        skip(place, ++size);
}

static void twice(struct place *place)
{
    const bool is_second_prefix =
        index_of(place) == 1 && place->bytes.size && prefix_index(place->bytes.at[0]) >= 0;
    skip(place, byte_at(place, 0) == place->previous);
    /* Of two prefixes, the one beside the letter is likelier to be its own. */
    if (is_second_prefix && byte_at(place, 0) != place->previous)
        add(place, (struct meaning){.size = 1, .bits = 3});
    if (is_prefix_field(place) && place->bytes.size > 1 && prefix_index(place->bytes.at[0]) >= 0 &&
        place->bytes.at[0] != place->bytes.at[1])
        add_byte(place, 2, place->bytes.at[1], 0);
}

static void placeholder(struct place *place)
{
    if (place->field->kind == FIELD_CODE || !place->bytes.size)
        return;
    skip(place, is_among("nm", place->bytes.at[0]));
    if (is_among("nm", place->bytes.at[0]) && !is_usual(place->field, place->bytes.at[0]))
        add_guesses(place, 1, 4);
}

static void extra(struct place *place)
{
    skip(place, place->form->is_everyday);
}

static void add_count(struct place *place, size_t size)
{
    if (index_of(place) == place->form->count_at && place->form->count_size)
        add(place, (struct meaning){size, place->form->count_size, .needs_count = true});
}

static void no_count(struct place *place)
{
    add_count(place, 0);
}

static void count(struct place *place)
{
    for (size_t size = 1; size <= place->form->count_size; size++)
        add_count(place, size);
}

static void other_byte(struct place *place)
{
    const int byte = byte_at(place, 0);
    if (byte >= 0 && place->form->is_everyday && place->field->guess_count == 1 &&
        !is_usual(place->field, (uint8_t)byte) &&
        (index_of(place) || (is_prefix_field(place) && (byte <= ' ' || byte == '?'))))
        add_guesses(place, 1, 1);
}

// clang-format off
const struct slip_facts slips[SLIP_KINDS] = {
    [SLIP_OTHER_PREFIX] = {other_prefix, 4, "unknown-command", "it starts with the wrong prefix"},
    [SLIP_NO_PREFIX] = {no_prefix, 5, "unknown-command", "its first byte is missing, so the rest is taken for text"},
    [SLIP_NO_PARAMETER] = {no_parameter, 4, "wrong-length", "it has no parameter where one belongs, so it takes the next byte for one"},
    [SLIP_NO_LETTER] = {no_letter, 7, "unknown-command", "a byte of its name is missing"},
    [SLIP_DECIMAL] = {decimal, 4, "bad-parameter", "a number is written as text, in digits, where the printer needs it as a byte"},
    [SLIP_HEX] = {hex, 6, "spelt-out", "a byte is written as text, in hex digits"},
    [SLIP_ESCAPE] = {escape, 3, "spelt-out", "a byte is written as text, as an escape that nothing decoded"},
    [SLIP_GREEDY_ESCAPE] = {greedy_escape, 3, "mangled-bytes", "it became one character, as \"\\x1bE\" does in C#, where \\x takes up to four digits and \\u001b is safe"},
    [SLIP_NAME] = {name, 4, "spelt-out", "a byte's name is written as text"},
    [SLIP_STAND_IN] = {stand_in, 3, "spelt-out", "text stands where a byte should, as when a constant is not defined or a control character was pasted"},
    [SLIP_BASE] = {base, 5, "unknown-command", "a number from the manual is in the wrong base, such as decimal taken for hex"},
    [SLIP_CASE] = {other_case, 5, "unknown-command", "a letter is in the wrong case"},
    [SLIP_NUMBER_FOR_DIGIT] = {number_for_digit, 4, "bad-parameter", "a digit, such as the character 0, is sent as a plain number"},
    [SLIP_LOOKALIKE] = {lookalike, 6, "unknown-command", "a character stands for one that looks like it"},
    [SLIP_SIGNED] = {signed_decimal, 4, "bad-parameter", "a byte is written as text, as a negative number"},
    [SLIP_SWAP] = {swap, 4, "bad-parameter", "two of its bytes are swapped"},
    [SLIP_UNITS] = {units, 7, "wrong-length", "a size is in the wrong units, such as dots for bytes"},
    [SLIP_SEPARATOR] = {separator, 4, "bad-parameter", "its bytes have spaces or commas between them, as in a manual"},
    [SLIP_WIDE] = {wide, 5, "wrong-length", "a byte is sent as a wider number, with NULs beside it"},
    [SLIP_TWICE] = {twice, 5, "unknown-command", "a byte or a prefix is sent twice"},
    [SLIP_PLACEHOLDER] = {placeholder, 5, "bad-parameter", "the manual's name for a parameter is sent as a letter"},
    [SLIP_EXTRA] = {extra, 10, "wrong-length", "it has a byte too many"},
    [SLIP_NO_COUNT] = {no_count, 6, "wrong-length", "it has no length byte"},
    [SLIP_COUNT] = {count, 8, "wrong-length", "its length field is wrong"},
    [SLIP_OTHER_BYTE] = {other_byte, 10, "unknown-command", "one of its bytes is wrong"},
};
// clang-format on

#include "mend/forms.h"

#include "core/commands/table.h"

#include <pthread.h>
#include <stdlib.h>

enum { RARE_BITS = 6 };

#define OFF_ON "0,1,48-49"
#define THREE "0,1,2,48-50"
#define FOUR "0,1,2,3,48-51"
#define SPACING "24,30,60,0-48,50-50,54-54,56-56,58-255"
#define DIGITS "49-57"
#define POSITION "0,100,0-255 0,0-4"

/* The commands that client libraries send, with their parameters. A lone number is a usual value
 * and a guess for one that was left out, so several of them mean that it cannot be known. A range
 * is only usual. "#" is a length, "~" marks a value that the paper does not show, and "..." is
 * data. These are estimates. */
// clang-format off
static const struct {
    const char *name, *fields;
    int bits;
} usage[] = {
    {"LF", "", 0}, {"CR", "", 0}, {"HT", "", 0}, {"FF", "", 1}, {"CAN", "", 3},
    {"ESC @", "", 0},
    {"ESC J", SPACING, 1}, {"ESC J", DIGITS, 4}, {"ESC d", "1,3,5,0-20", 0}, {"ESC 2", "", 1}, {"ESC 3", SPACING, 1}, {"ESC 3", DIGITS, 4},
    {"ESC D", "1-96 ...", 2}, {"ESC $", POSITION, 2}, {"ESC \\", "0,100,0-255 0,0-4,252-255", 2},
    {"ESC a", THREE, 0}, {"GS L", POSITION, 2}, {"GS W", "0,128,0-255 1,2,0-4", 3},
    {"GS P", "0,180,90-255 0,180,90-255", 2},
    {"ESC !", "0,48,8,0-1,8-9,16-16,24-24,32-32,40-40,56-56,128-129,136-137,144-144,152-152,160-160,168-168,176-176,184-184", 0},
    {"ESC !", "17-17,25-25,33-33,41-41,49-49,57-57,145-145,153-153,161-161,169-169,177-177,185-185", 5},
    {"GS !", "0,17,1,0-2,16-18,32-35,50-51,68-68,85-85,102-102,119-119", 0},
    {"GS !", "0-7,16-23,32-39,48-55,64-71,80-87,96-103,112-119", 4},
    {"ESC M", THREE, 1}, {"ESC E", OFF_ON ",255-255", 0}, {"ESC G", OFF_ON, 2}, {"ESC -", THREE, 1},
    {"GS B", OFF_ON ",255-255", 1}, {"ESC {", OFF_ON, 2}, {"ESC V", OFF_ON, 3}, {"GS b", OFF_ON, 3},
    {"ESC SP", "0,2,4,0-24", 3}, {"ESC r", OFF_ON, 5},
    {"ESC t", "0,16,2,0-47,254-255", 0}, {"ESC t", "48-53", 3}, {"ESC t", "59-99", 5}, {"ESC R", "0,1,2,0-17", 2},
    {"FS &", "", 2}, {"FS .", "", 1}, {"FS !", "0,12,0-12,128-140", 5}, {"FS C", THREE, 5}, {"ESC %", OFF_ON, 5},
    {"ESC *", "0,33,0-1,32-33 0-255 0,0-4 ...", 1},
    {"GS v 0", "0,0-3,48-51 1-255 0 0-255 0,0-31 ...", 0},
    {"GS /", "0,0-3,48-51", 3}, {"FS p", "1,1-32 0,0-3,48-51", 2},
    {"GS ( L 50", "", 0}, {"GS ( L 69", "32-126 32-126 1,1-2 1,1-2", 2},
    {"GS ( L 112", "48 1,1-2 1,1-2 49 0-255 0,0-4 0-255 0,0-31 ...", 0},
    {"GS ( L 113", "48 1,1-2 1,1-2 49 0-255 0,0-4 0-255 0,0-31 ...", 2},
    {"GS k", "2,4,0-6 32-126 ...", 0}, {"GS k", "67,69,65-72,74-78 # 32-126 ...", 0},
    {"GS k", "73 # 123 66,65-67 ...", 0}, {"GS k", "73 # 32-122 ...", 4},
    {"GS k", "32-34,97-99 ...", 4},
    {"GS h", "80,162,100,20-48,50-50,54-54,56-56,58-255", 0}, {"GS h", DIGITS, 4}, {"GS w", "2,3,4,1-6", 0}, {"GS H", FOUR, 0}, {"GS f", OFF_ON, 1},
    {"GS ( k 49 65", "50,49-51 0", 0}, {"GS ( k 49 67", "3,4,6,1-16", 0}, {"GS ( k 49 69", "48,49,50,48-51", 0},
    {"GS ( k 49 80", "48 ...", 0}, {"GS ( k 49 81", "48", 0},
    {"GS ( k 48 65", "0,4,0-30", 2}, {"GS ( k 48 66", "0,9,0-90", 2}, {"GS ( k 48 67", "2,3,1-8", 2},
    {"GS ( k 48 68", "2,3,2-8", 2}, {"GS ( k 48 69", "48,49 1,49,1-56", 2}, {"GS ( k 48 70", "0,1", 2},
    {"GS ( k 48 80", "48 ...", 2}, {"GS ( k 48 81", "48", 2},
    {"ESC L", "", 3}, {"ESC S", "", 3}, {"ESC T", FOUR, 3}, {"ESC FF", "", 3},
    {"GS $", "0,100,0-255 0,0-8", 3}, {"ESC W", "0-255 0,0-4 0-255 0,0-8 0-255 0,0-4 0-255 0,0-16", 3},
    {"GS V", "0,1,48-49", 0}, {"GS V", "66,65-65 0,0-100", 0}, {"ESC i", "", 1}, {"ESC m", "", 1},
    {"ESC p", "0,0-1,48-49 ~25,1-255 ~250,1-255", 0}, {"ESC B", "~1,1-9 ~2,1-9", 4},
    {"DLE EOT", "1,4,1-4", 2}, {"GS r", "1,2,49-50", 4}, {"GS a", "0,255,0-255", 5}, {"ESC =", "1,1-3", 3},
};
// clang-format on

static struct form forms[MAX_COMMANDS + COUNT_OF(usage)];
static const struct form *first_forms[MAX_COMMANDS];
static size_t form_count;

static void add_usual(struct field *field, unsigned long first, unsigned long last)
{
    for (unsigned long value = first; value <= last; value++)
        field->usual[value / 64] |= (uint64_t)1 << value % 64;
}

static struct field *add_field(struct form *form, enum field_kind kind)
{
    struct field *field = &form->fields[form->size++];
    field->kind = kind;
    if (kind == FIELD_COUNT) {
        form->count_at = form->count_size++ ? form->count_at : form->size - 1;
        add_usual(field, 0, UINT8_MAX);
    }
    return field;
}

static void add_code(struct form *form, struct bytes code)
{
    for (size_t i = 0; i < code.size; i++) {
        struct field *field = add_field(form, FIELD_CODE);
        add_usual(field, code.at[i], code.at[i]);
        field->guesses[field->guess_count++] = code.at[i];
    }
}

static void add_values(struct form *form, const char *text)
{
    struct field *field = add_field(form, FIELD_VALUE);
    field->is_free = *text == '~';
    for (bool has_more = true; has_more;) {
        char *end;
        const unsigned long first = strtoul(text + (*text == '~'), &end, 10);
        if (*end != '-')
            field->guesses[field->guess_count++] = (uint8_t)first;
        add_usual(field, first, *end == '-' ? strtoul(end + 1, &end, 10) : first);
        has_more = *end == ',';
        text = end + 1;
    }
}

static void add_parameters(struct form *form, const char *text)
{
    for (; *text; text += strcspn(text, " "), text += *text == ' ') {
        if (*text == '.')
            form->has_data = true;
        else if (*text == '#')
            add_field(form, FIELD_COUNT);
        else
            add_values(form, text);
    }
}

/* The table tells 16-bit numbers by how it shows them. */
static void mark_words(struct form *form, size_t first_parameter)
{
    for (const char *at = form->command->meaning; (at = strchr(at, '{')); at++) {
        char *style = NULL;
        const size_t place = first_parameter + strtoul(at + 1, &style, 10);
        if ((*style == 'w' || *style == 's') && place + 1 < form->size)
            form->fields[place].starts_word = true;
    }
}

static void add_form(const struct command *command, const char *parameters, int bits)
{
    enum { FAMILY_CODE_SIZE = 3 };
    struct form *form = &forms[form_count++];
    const struct bytes code = {(const uint8_t *)command->code, command->code_size};
    const size_t own_size = MIN(code.size, FAMILY_CODE_SIZE);
    const bool is_counted = command->flags & COUNTED || (code.size > own_size && code.at[1] == '(');
    *form = (struct form){.command = command, .bits = bits, .is_everyday = parameters};
    add_code(form, (struct bytes){code.at, own_size});
    if (is_counted) {
        add_field(form, FIELD_COUNT)->starts_word = true;
        struct field *high = add_field(form, FIELD_COUNT);
        high->guess_count = 1;
    }
    add_code(form, bytes_after(code, own_size));
    const size_t first_parameter = form->size;
    if (parameters)
        add_parameters(form, parameters);
    for (size_t i = 0; !parameters && i < command->args && form->size < MOST_FIELDS; i++)
        add_values(form, "0-255");
    if (!parameters)
        form->has_data = command->rule || is_counted || command->flags & LONG_LENGTH ||
                         form->size - first_parameter < command->args;
    mark_words(form, first_parameter);
}

static void make_forms(void)
{
    for (const struct command *command = commands; command < commands + command_count; command++) {
        const size_t first = form_count;
        char name[24];
        /* A variant that is nearly Epson's is used as Epson's is. */
        const char *used_as =
            command->flags & NEAR_EPSON ? command_plain_name(command, name) : command->name;
        for (size_t i = 0; i < COUNT_OF(usage); i++) {
            if (strcmp(usage[i].name, used_as) == 0)
                add_form(command, usage[i].fields, usage[i].bits);
        }
        if (form_count == first)
            add_form(command, NULL, RARE_BITS);
        first_forms[command - commands] = &forms[first];
    }
}

const struct form *form_at(size_t index)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_forms);
    return index < form_count ? &forms[index] : NULL;
}

const struct form *first_form(const struct command *command)
{
    return form_at(0) ? first_forms[command - commands] : NULL;
}

const struct form *next_form(const struct form *form)
{
    return form + 1 < forms + form_count && form[1].command == form->command ? form + 1 : NULL;
}

bool is_typical(const struct command *command, uint8_t parameter)
{
    const struct form *form = first_form(command);
    return form->size == 3 && !form->bits &&
           memchr(form->fields[2].guesses, parameter, form->fields[2].guess_count);
}

bool is_picture(const struct form *form)
{
    for (size_t i = 0; form->has_data && i < form->size; i++) {
        if (form->fields[i].starts_word && form->fields[i].kind == FIELD_VALUE)
            return true;
    }
    return false;
}

bool is_action(const struct command *command)
{
    return find_choice("GS V|ESC i|ESC m|ESC p|ESC p/long-off", command->name) >= 0;
}

size_t count_unusual(const struct form *form, struct bytes command)
{
    size_t count = 0;
    /* GS 8 L has the functions of GS ( L, after a length of four bytes. */
    if (form->count_size > 1 && command.size > form->size && command.at[1] == '8')
        command = bytes_after(command, 2);
    for (size_t i = 0; i < form->size; i++)
        count += form->fields[i].kind == FIELD_VALUE &&
                 (i >= command.size || !is_usual(&form->fields[i], command.at[i]));
    return count;
}

const struct form *best_form(const struct command *command, struct bytes bytes)
{
    const struct form *best = first_form(command);
    for (const struct form *form = next_form(best); form; form = next_form(form))
        best = count_unusual(form, bytes) < count_unusual(best, bytes) ? form : best;
    return best;
}

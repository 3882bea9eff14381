#include "epos/translator.h"
#include "epos/warning_list.h"

#include <stdarg.h>
#include <stdio.h>

enum { MOST_JOB_MEGABYTES = 32 };

void put_values(struct translator *t, const int *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        buffer_append_byte(t->target->out, (uint8_t)values[i]);
}

bool has(const struct translator *t, const char *command)
{
    return profile_has(t->target->profile, string_bytes(command));
}

struct bytes content_of(const struct translator *t, const struct element *element)
{
    return (struct bytes){buffer_bytes(&t->document->contents).at + element->content_start,
                          element->content_size};
}

void warn_of_element(struct translator *t, const char *code, const char *format, ...)
{
    const struct element *element = t->element;
    const struct bytes name = element->kind == EPOS_FOREIGN
                                  ? content_of(t, element)
                                  : string_bytes(element_name(element->kind));
    char message[MESSAGE_SIZE];
    snprintf(message, sizeof message, "<%.*s> on line %d: ", (int)MIN(name.size, 24), name.at,
             element->line);
    va_list values;
    va_start(values, format);
    const struct escpos_event warning =
        warning_event(t->printer.out->size, code, message, advise_with(message, format, values));
    va_end(values);
    warning_list_add(t->warnings, &warning);
}

void pass_warning_on(struct translator *t, struct escpos_event event)
{
    const char *message = event.warning.message;
    if (event.warning.cure)
        warn_of_element(t, event.warning.code, "%.*s; %s",
                        (int)cause_in(message, cure_place(&event)).size, message,
                        event.warning.cure);
    else
        warn_of_element(t, event.warning.code, "%s", message);
}

void warn_of_lack(struct translator *t, const char *what, const char *outcome)
{
    const escpos_profile *profile = t->printer.profile;
    warn_of_element(t, "epos-unsupported",
                    "%s %s no %s, so %s; leave it out, or use another printer", profile->name,
                    profile->evidence == BY_DATABASE ? "is assumed to have" : "has", what, outcome);
}

void fail(struct translator *t, const char *why)
{
    if (!t->failed)
        failure(t->error, "%d: at <%s>, %s", t->element->line, element_name(t->element->kind), why);
    t->failed = true;
}

static void skip_foreign(struct translator *t, const struct element *element)
{
    warn_of_element(t, "epos-ignored",
                    "it is outside the ePOS-Print namespace, so a printer skips it and still "
                    "reports success; create it in the namespace of <epos-print>");
}

static bool printer_has(const struct translator *t, const char *command)
{
    return profile_has(t->printer.profile, string_bytes(command));
}

static bool has_commands_for(const struct translator *t, const struct element *element,
                             bool in_page)
{
    switch (element->kind) {
    case EPOS_BARCODE:
        return has_barcode(t->printer.profile, element);
    case EPOS_SYMBOL:
        return has_symbol(t->printer.profile, element);
    case EPOS_IMAGE:
        return !in_page || printer_has(t, "GS ( L 112");
    case EPOS_PAGE:
        return printer_has(t, "ESC L") && printer_has(t, "ESC W") && printer_has(t, "ESC T") &&
               printer_has(t, "GS $");
    case EPOS_LINE:
    case EPOS_RECTANGLE:
        return printer_has(t, "GS ( Q");
    default:
        return true;
    }
}

/* Whether it works the printer or its memory, as no picture can. */
static bool is_action(enum element_kind kind)
{
    return kind == EPOS_LOGO || kind == EPOS_COMMAND || (kind >= EPOS_CUT && kind <= EPOS_RESET);
}

static bool needs_sketch(const struct translator *t, const struct element *element)
{
    if (is_action(element->kind))
        return false;
    if (t->vline_count ||
        (t->in_rotation && (element->kind == EPOS_PAGE || !printer_has(t, "ESC {"))))
        return true;
    if (element->kind != EPOS_PAGE)
        return !has_commands_for(t, element, false);
    while (element->kind != EPOS_PAGE_END && has_commands_for(t, element, true))
        element++;
    return element->kind != EPOS_PAGE_END;
}

static void translate_element(struct translator *t, const struct element *element)
{
    static element_translator *const translators[EPOS_KIND_COUNT] = {
        [EPOS_TEXT] = translate_text,
        [EPOS_FEED] = translate_feed,
        [EPOS_IMAGE] = translate_image,
        [EPOS_LOGO] = translate_logo,
        [EPOS_BARCODE] = translate_barcode,
        [EPOS_SYMBOL] = translate_symbol,
        [EPOS_COMMAND] = translate_command,
        [EPOS_HLINE] = translate_hline,
        [EPOS_VLINE_BEGIN] = begin_vline,
        [EPOS_VLINE_END] = end_vline,
        [EPOS_PAGE] = begin_page,
        [EPOS_PAGE_END] = end_page,
        [EPOS_AREA] = translate_area,
        [EPOS_DIRECTION] = translate_direction,
        [EPOS_POSITION] = put_position,
        [EPOS_LINE] = translate_outline,
        [EPOS_RECTANGLE] = translate_outline,
        [EPOS_CUT] = translate_cut,
        [EPOS_PULSE] = translate_pulse,
        [EPOS_SOUND] = translate_sound,
        [EPOS_RECOVERY] = translate_recovery,
        [EPOS_RESET] = translate_reset,
        [EPOS_ROTATE_BEGIN] = begin_rotation,
        [EPOS_ROTATE_END] = end_rotation,
        [EPOS_FOREIGN] = skip_foreign,
    };
    if (!translators[element->kind])
        return;
    if (!t->in_page)
        use_sketch(t, needs_sketch(t, element));
    if (t->failed)
        return;
    if (t->target != &t->printer && is_action(element->kind)) {
        warn_of_lack(t, "commands for this page", "the page goes as a picture, without this");
        return;
    }
    take_styles(t, element);
    translators[element->kind](t, element);
    print_sketch(t);
}

static bool prints(enum element_kind kind)
{
    return kind <= EPOS_CUT && kind != EPOS_COMMAND;
}

/* Why a printer would not run the element in this document, or NULL. */
static const char *why_ignored(const struct translator *t, enum element_kind kind, bool resets)
{
    if (resets && kind != EPOS_RESET)
        return "a document with <reset> does nothing else; send it in one of its own";
    if (t->document->is_forced && (prints(kind) || !is_action(kind)))
        return "a forced document cannot print; send it in one without force";
    return NULL;
}

static bool is_reset(enum element_kind kind)
{
    return kind == EPOS_RESET;
}

static bool is_recovery(enum element_kind kind)
{
    return kind == EPOS_RECOVERY;
}

static bool has_any(const struct epos_document *document, bool (*is_wanted)(enum element_kind))
{
    const struct element *elements = (const struct element *)document->elements.at;
    for (size_t i = 0; i < document->elements.size / sizeof *elements; i++) {
        if (is_wanted(elements[i].kind))
            return true;
    }
    return false;
}

bool epos_prints(const struct epos_document *document)
{
    return has_any(document, prints);
}

bool epos_recovers(const struct epos_document *document)
{
    return has_any(document, is_recovery);
}

static void translate_all(struct translator *t, const struct element *first)
{
    const bool resets = has_any(t->document, is_reset);
    /* A pulse alone, or raw bytes alone, leave the printer's settings as they are. */
    if (epos_prints(t->document) && !resets && !t->document->is_forced)
        start_target(t);
    for (const struct element *element = first; element < t->end && !t->failed; element++) {
        const char *why = why_ignored(t, element->kind, resets);
        t->element = element;
        if (why)
            pass_warning_on(t, fixed_warning("epos-ignored", why));
        else
            translate_element(t, element);
        if (t->printer.out->size > (size_t)MOST_JOB_MEGABYTES << 20)
            fail(t, "the job grows past 32 MB");
    }
    end_rotation(t, t->element);
    leave_multibyte(t);
}

bool epos_translate(const struct epos_document *document, const escpos_profile *profile,
                    struct buffer *job, struct buffer *warnings, struct escpos_error *error)
{
    job->size = warnings->size = 0;
    if (epos_is_poll(document))
        return true;
    const struct element *first = (const struct element *)document->elements.at;
    struct translator t = {
        .document = document,
        .element = first,
        .end = first + document->elements.size / sizeof *first,
        .warnings = warnings,
        .error = error,
        .printer = {.profile = profile, .out = job},
        .target = &t.printer,
    };
    take_styles(&t, NULL);
    memcpy(t.printer.sent, t.wanted, sizeof t.wanted);
    translate_all(&t, first);
    if (job->failed || warnings->failed || t.piece_starts.failed)
        fail(&t, "memory ran out");
    sketch_free(&t.sketch);
    buffer_free(&t.piece_starts);
    return !t.failed;
}

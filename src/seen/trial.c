#include "seen/trial.h"

#include "core/profile/keys.h"
#include "job/feed.h"

/* In rough nanoseconds, beside what the printer charges for itself. */
enum {
    TRIAL_WORK = 30000,
    BYTE_WORK = 15,
    STEP_WORK = 100,
    CHARACTER_WORK = 70,
    LINE_WORK = 600,
    EVENT_WORK = 2000,
};

enum { PIECE_BYTES = 1024, MOST_TEXT_BYTES = 8 << 20 };

struct trial {
    struct laboratory *lab;
    struct survey *survey; /* to fill in, or NULL */
    escpos_printer *printer;
    uint64_t work_charged;
};

static void on_line(void *user, const struct escpos_line *line)
{
    struct laboratory *lab = user;
    lab->work_left -= LINE_WORK + CHARACTER_WORK * (int64_t)line->cell_count;
    lab->pictures += line->kind == ESCPOS_IMAGE || line->kind == ESCPOS_SYMBOL;
    lab->wraps |= line->wraps;
    lab->is_cut_short |= lab->text.size > MOST_TEXT_BYTES;
    if (line->kind != ESCPOS_TEXT || lab->is_cut_short)
        return;
    folded_add_utf8(&lab->text, string_bytes(line->text));
    folded_add(&lab->text, '\n');
}

static void on_event(void *user, const struct escpos_event *event)
{
    ((struct laboratory *)user)->work_left -= EVENT_WORK;
}

static void on_step(void *user, const struct step *step)
{
    struct trial *trial = user;
    /* Text is charged here too, since not all of it reaches a line. */
    trial->lab->work_left -= STEP_WORK + (step->kind == STEP_TEXT ? CHARACTER_WORK : BYTE_WORK) *
                                             (int64_t)step->bytes.size;
    if (trial->survey)
        survey_add_step(trial->survey, step);
}

static bool may_go_on(struct laboratory *lab)
{
    lab->is_cut_short |= lab->work_left <= 0;
    lab->ran_out_of_memory |= lab->text.failed;
    return !lab->is_cut_short && !lab->ran_out_of_memory;
}

static void send(struct trial *trial, struct bytes bytes)
{
    while (bytes.size && !escpos_refusal(trial->printer) && may_go_on(trial->lab)) {
        const size_t size = MIN(bytes.size, PIECE_BYTES);
        feed(trial->printer, (struct bytes){bytes.at, size});
        bytes = bytes_after(bytes, size);
        const uint64_t work = printer_work_ns(trial->printer);
        trial->lab->work_left -= (int64_t)(work - trial->work_charged);
        trial->work_charged = work;
    }
}

static bool begin(struct trial *trial, const escpos_profile *profile, enum escpos_encoding encoding)
{
    struct laboratory *lab = trial->lab;
    const struct seen_job *job = lab->job;
    if (!may_go_on(lab))
        return false;
    const struct escpos_options options = {.encoding = encoding,
                                           .max_length_mm = job->max_length_mm};
    trial->printer = escpos_new(
        profile, &options, &(struct escpos_callbacks){.line = on_line, .event = on_event}, lab);
    struct escpos_nv_item item;
    lab->work_left -= TRIAL_WORK;
    /* What does not fit in this printer's memory is not there. */
    for (size_t i = 0; trial->printer && job->nv_source && escpos_nv_get(job->nv_source, i, &item);
         i++) {
        escpos_nv_put(trial->printer, &item, NULL);
        lab->work_left -= (int64_t)item.size;
    }
    if (!trial->printer ||
        (job->inherited && !printer_inherit(trial->printer, job->inherited, NULL, NULL))) {
        escpos_free(trial->printer);
        lab->ran_out_of_memory = true;
        return false;
    }
    if (job->inherited)
        lab->work_left -= STEP_WORK * (int64_t)job->inherited->commands.size;
    printer_watch_steps(trial->printer, on_step, trial);
    lab->text.size = lab->pictures = 0;
    lab->wraps = false;
    folded_add(&lab->text, '\n');
    return true;
}

/* A printer that runs away with the job has still printed its start. */
static bool end(struct trial *trial)
{
    struct laboratory *lab = trial->lab;
    struct escpos_error refusal;
    if (!feed_end(trial->printer, &refusal) && is_lack_of_memory(refusal.message))
        lab->ran_out_of_memory = true;
    escpos_free(trial->printer);
    lab->ran_out_of_memory |= lab->text.failed;
    return !lab->is_cut_short && !lab->ran_out_of_memory;
}

bool trial_on(struct laboratory *lab, const escpos_profile *profile, struct survey *survey)
{
    struct trial trial = {.lab = lab, .survey = survey};
    if (!begin(&trial, profile, lab->job->encoding))
        return false;
    send(&trial, lab->job->bytes);
    lab->ran_out_of_memory |= survey && survey->places.failed;
    return end(&trial);
}

/* So that a quirk of the first page, or of that page's number, leaves the other alone. */
static void set_first_page_apart(escpos_profile *profile, const struct survey *survey)
{
    int spare = 200;
    while (spare < 254 && survey->in_page[spare].is_used)
        spare++;
    profile->pages[spare] = profile->pages[profile->power_on_page];
    profile->power_on_page = spare;
}

static void replace_row(escpos_profile *profile, const struct command *own, int other)
{
    if (own)
        profile->support[own - profile->commands] = ABSENT;
    profile->support[other] = PRESENT;
    profile_index_commands(profile);
}

static void alter_profile(escpos_profile *profile, const struct survey *survey, struct quirk quirk)
{
    if (quirk.kind == OTHER_WIDTH) {
        profile->info.width_dots = quirk.value;
        profile->barcode_total_dots = MIN(profile->barcode_total_dots, quirk.value);
    } else if (quirk.kind == STARTS_MULTIBYTE) {
        profile->chinese_at_power_on = quirk.value;
        profile->encoding = quirk.value ? quirk.value : profile->encoding;
    } else if (quirk.kind == OTHER_ENCODING) {
        profile->encoding = quirk.value;
    } else if (quirk.kind == OTHER_PAGE) {
        if (quirk.subject == profile->power_on_page)
            set_first_page_apart(profile, survey);
        profile->pages[quirk.subject] = quirk.value == NO_PAGE ? NULL : &code_pages[quirk.value];
    } else if (quirk.kind == STARTS_IN_PAGE) {
        set_first_page_apart(profile, survey);
        profile->pages[profile->power_on_page] = &code_pages[quirk.value];
    } else if (quirk.kind == STARTS_NATIONAL) {
        profile->national_set = quirk.value;
    } else if (quirk.kind == MISTAKES_COMMAND) {
        replace_row(profile, survey->commands[quirk.subject].row, quirk.value);
    }
}

/* A printer that drops some bytes prints what ours does without them. */
static void send_edited(struct trial *trial, const struct survey *survey,
                        const struct quirk quirks[static MOST_QUIRKS])
{
    const struct command_place *places = (const void *)survey->places.at;
    size_t sent = 0;
    for (size_t i = 0; i < survey->places.size / sizeof *places; i++) {
        for (const struct quirk *quirk = quirks; quirk < quirks + MOST_QUIRKS; quirk++) {
            if ((quirk->kind != LACKS_COMMAND && quirk->kind != FEEDS_AT_CR) ||
                quirk->subject != places[i].command || places[i].offset < sent)
                continue;
            send(trial, (struct bytes){survey->job.at + sent, places[i].offset - sent});
            if (quirk->kind == FEEDS_AT_CR)
                send(trial, string_bytes("\n"));
            sent = places[i].offset + (quirk->value == DROPS_PREFIX      ? 1
                                       : quirk->value == DROPS_TWO_BYTES ? 2
                                                                         : places[i].size);
        }
    }
    send(trial, bytes_after(survey->job, sent));
}

bool trial_with(struct laboratory *lab, const struct survey *survey,
                const struct quirk quirks[static MOST_QUIRKS])
{
    struct trial trial = {.lab = lab};
    escpos_profile profile = *lab->job->profile; /* which owns nothing */
    enum escpos_encoding encoding = lab->job->encoding;
    for (size_t i = 0; i < MOST_QUIRKS; i++) {
        if (encoding && (quirks[i].kind == STARTS_MULTIBYTE || quirks[i].kind == OTHER_ENCODING)) {
            alter_profile(&profile, survey,
                          (struct quirk){.kind = STARTS_MULTIBYTE, .value = (int)encoding});
            encoding = ESCPOS_ENCODING_DEFAULT;
        }
        alter_profile(&profile, survey, quirks[i]);
    }
    if (!begin(&trial, &profile, encoding))
        return false;
    send_edited(&trial, survey, quirks);
    return end(&trial);
}

uint64_t trial_hash(const struct laboratory *lab, bool heeds_breaks)
{
    const struct folded text = folded_of(&lab->text);
    uint64_t hash = 0xcbf29ce484222325U; /* FNV-1a */
    for (size_t i = 0; i < text.count; i++) {
        if (heeds_breaks || text.at[i] != '\n')
            hash = (hash ^ text.at[i]) * 0x100000001b3U;
    }
    return hash;
}

#include "job/capture.h"

#include "job/feed.h"
#include "mend/mend.h"

static void on_rows(void *user, const struct escpos_rows *rows)
{
    paper_add_rows(&((struct capture *)user)->paper, rows);
}

static void on_line(void *user, const struct escpos_line *line)
{
    struct capture *capture = user;
    if (capture->wants_lines)
        kept_lines_add(&capture->lines, line, 0);
    if (capture->wants_contents && line->kind != ESCPOS_ACTION)
        contents_add(&capture->contents, &(struct content_line){.printed = *line}, 0);
}

static void on_finding(void *user, const struct finding *finding)
{
    struct capture *capture = user;
    warnings_add_finding(&capture->warnings, capture->source, finding->event.offset, finding);
    if (capture->on_finding)
        capture->on_finding(capture->user, finding);
}

static void on_event(void *user, const struct escpos_event *event)
{
    struct capture *capture = user;
    struct content_line action;
    diagnoser_add_event(capture->diagnoser, event);
    if (capture->wants_contents && action_line(event, capture->paper.height, &action))
        contents_add(&capture->contents, &action, 0);
    if (event->kind == ESCPOS_CUT)
        paper_add_cut(&capture->paper, event->cut.y);
    if (capture->watcher.event)
        capture->watcher.event(capture->user, event);
}

static void on_command(void *user, const struct escpos_command *command)
{
    const struct capture *capture = user;
    capture->watcher.command(capture->user, command);
}

bool copy_nv(const escpos_printer *from, escpos_printer *to, struct escpos_error *error)
{
    struct escpos_nv_item item;
    for (size_t i = 0; from && escpos_nv_get(from, i, &item); i++) {
        if (!escpos_nv_put(to, &item, error))
            return false;
    }
    return true;
}

static void on_stretch(void *user, struct stretch *stretch)
{
    struct capture *capture = user;
    capture->has_odd_piece = capture->has_odd_piece || has_odd_piece(stretch);
}

static void on_inherited_command(void *user, const struct escpos_command *command)
{
    enum { CHINESE_PAGE = 255 }; /* on some printers it is FS &, which a later FS . undoes */
    struct capture *capture = user;
    if (find_choice("ESC @|GS ( M", command->name) >= 0)
        capture->lead_size = 0;
    if (strcmp(command->name, "ESC t") == 0 && command->byte_count == sizeof capture->lead) {
        memcpy(capture->lead, command->bytes, sizeof capture->lead);
        capture->lead_size = capture->lead[2] == CHINESE_PAGE ? 0 : sizeof capture->lead;
    }
}

static bool print_job(struct capture *capture, const struct setup *setup,
                      const struct printer_flags *flags, const struct job_input *job,
                      struct escpos_error *error)
{
    struct escpos_event warning;
    if (capture->inherited &&
        !printer_inherit(setup->printer, capture->inherited, on_inherited_command, capture))
        return failure(error, "out of memory");
    capture->diagnoser = diagnoser_new(setup->printer, setup->profile, on_finding, capture);
    if (!capture->diagnoser)
        return failure(error, "out of memory");
    if (capture->notes_oddness)
        diagnoser_watch(capture->diagnoser, on_stretch, capture, false);
    diagnoser_set_translated(capture->diagnoser, job_input_is_translated(job));
    for (size_t i = 0; job_input_warning(job, i, &warning); i++)
        on_event(capture, &warning);
    if (flags->input == INPUT_BY_NAME && warn_of_dump(buffer_bytes(&job->bytes), &warning))
        on_event(capture, &warning);
    feed(setup->printer, (struct bytes){capture->lead, capture->lead_size});
    feed(setup->printer, buffer_bytes(&job->bytes));
    const bool is_whole = feed_end(setup->printer, error);
    const bool ran_out = diagnoser_ran_out_of_memory(capture->diagnoser) ||
                         (!is_whole && is_lack_of_memory(error->message));
    capture->refused = !is_whole && !ran_out;
    if (capture->assumed)
        diagnoser_list_assumed(capture->diagnoser, capture->assumed);
    diagnoser_free(capture->diagnoser);
    capture->diagnoser = NULL;
    if (capture->refused)
        return failure(error, "%s: %s", capture->source, error->message);
    return !ran_out || failure(error, "out of memory");
}

bool capture_input(struct capture *capture, const struct printer_flags *flags,
                   struct job_input *job, struct escpos_error *error)
{
    const bool wants_lines = capture->wants_lines || capture->wants_contents;
    const struct escpos_callbacks callbacks = {capture->wants_paper ? on_rows : NULL,
                                               wants_lines ? on_line : NULL, on_event,
                                               capture->watcher.command ? on_command : NULL};
    /* A translation is written in this printer's own dialect. */
    struct setup setup = {.options.warn_of_dialect = capture->warns_of_dialect && !job->is_epos};
    capture->source = job->name ? job->name : "the job";
    bool done = setup_prepare(&setup, flags, error) && job_input_fit(job, setup.profile, error);
    if (done) {
        capture->paper = paper_for(setup.info);
        snprintf(capture->profile_name, sizeof capture->profile_name, "%s", setup.info->name);
    }
    done = done && setup_power_on(&setup, flags, &callbacks, capture, error) &&
           copy_nv(capture->nv_source, setup.printer, error) &&
           print_job(capture, &setup, flags, job, error);
    if (done && capture->wants_paper)
        paper_pad_if_empty(&capture->paper);
    setup_close(&setup);
    return done && ((!kept_lines_failed(&capture->lines) && !capture->warnings.list.failed) ||
                    failure(error, "out of memory"));
}

void capture_free(struct capture *capture)
{
    paper_free(&capture->paper);
    kept_lines_free(&capture->lines);
    contents_free(&capture->contents);
    warnings_free(&capture->warnings);
}

#include "job/capture.h"

#include "job/feed.h"

static void on_rows(void *user, const struct escpos_rows *rows)
{
    paper_add_rows(&((struct capture *)user)->paper, rows);
}

static void on_line(void *user, const struct escpos_line *line)
{
    layout_add(&((struct capture *)user)->layout, line, 0);
}

static void on_event(void *user, const struct escpos_event *event)
{
    struct capture *capture = user;
    if (event->kind == ESCPOS_WARNING)
        warnings_add(&capture->warnings, capture->source, event->offset, event);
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

static bool copy_nv(const escpos_printer *from, escpos_printer *to, struct escpos_error *error)
{
    struct escpos_nv_item item;
    for (size_t i = 0; from && escpos_nv_get(from, i, &item); i++) {
        if (!escpos_nv_put(to, &item, error))
            return false;
    }
    return true;
}

bool capture_job(struct capture *capture, const struct printer_flags *flags, const char *source,
                 struct bytes job, struct escpos_error *error)
{
    const struct escpos_callbacks callbacks = {capture->wants_paper ? on_rows : NULL,
                                               capture->wants_layout ? on_line : NULL, on_event,
                                               capture->watcher.command ? on_command : NULL};
    struct setup setup = {.options.warn_of_dialect = capture->warns_of_dialect};
    struct escpos_event warning;
    capture->source = source;
    bool done = setup_prepare(&setup, flags, error);
    if (done)
        capture->paper = paper_for(setup.info);
    done = done && setup_power_on(&setup, flags, &callbacks, capture, error) &&
           copy_nv(capture->nv_source, setup.printer, error);
    if (done) {
        if (flags->input == INPUT_BY_NAME && warn_of_dump(job, &warning))
            on_event(capture, &warning);
        feed(setup.printer, job);
        capture->refused = !feed_end(setup.printer, error);
        done = !capture->refused || failure(error, "%s: %s", source, error->message);
    }
    if (done && capture->wants_paper)
        paper_pad_if_empty(&capture->paper);
    setup_close(&setup);
    return done && ((!layout_failed(&capture->layout) && !capture->warnings.list.failed) ||
                    failure(error, "out of memory"));
}

void capture_free(struct capture *capture)
{
    paper_free(&capture->paper);
    layout_free(&capture->layout);
    warnings_free(&capture->warnings);
}

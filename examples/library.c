/* Prints ESC/POS from stdin, and shows the text and any warnings.
 *   cc library.c $(pkg-config --cflags --libs escpos-emu) */
#include <escpos-emu.h>
#include <stdio.h>

static void on_line(void *user, const struct escpos_line *line)
{
    puts(line->text);
}

static void on_event(void *user, const struct escpos_event *event)
{
    if (event->kind == ESCPOS_WARNING)
        fprintf(stderr, "warning: %s\n", event->warning.message);
}

int main(void)
{
    const struct escpos_callbacks callbacks = {.line = on_line, .event = on_event};
    escpos_profile *profile = escpos_profile_builtin(escpos_profile_name(0), NULL);
    escpos_printer *printer = profile ? escpos_new(profile, NULL, &callbacks, NULL) : NULL;
    char bytes[4096];
    if (!printer)
        return 1;
    for (size_t size = 0; (size = fread(bytes, 1, sizeof bytes, stdin));)
        escpos_write(printer, bytes, size);
    escpos_end_job(printer);
    escpos_free(printer);
    escpos_profile_free(profile);
}

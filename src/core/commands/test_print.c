#include "core/commands/handlers.h"

#include <stdarg.h>
#include <stdio.h>

static PRINTF_LIKE(2) void print_line(escpos_printer *p, const char *format, ...)
{
    char text[128];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    spend(p, 5000);
    text_put_ascii(p, text);
    line_feed(p, 1);
}

static void print_characters(escpos_printer *p, int first, int count)
{
    for (int i = 0; i < count; i++)
        text_put(p, (uint32_t)('!' + (first + i) % 94), false);
    line_feed(p, 1);
}

void print_self_test(escpos_printer *p)
{
    const escpos_profile *profile = p->profile;
    const struct settings kept = p->settings;
    p->settings = default_settings(p);
    p->settings.heating = kept.heating;
    print_line(p, "%s", profile->model);
    print_line(p, "Firmware: %s", profile->firmware);
    print_line(p, "Head: %d dots", profile->info.width_dots);
    print_line(p, "Speed: %d mm/s", profile->speed_mm_s);
    print_line(p, "Buffer: %d bytes", profile->info.receive_buffer_bytes);
    print_line(p, "Code page: %s", profile->pages[0]->name);
    print_line(p, "Multibyte: %s, %s", encoding_name(p->settings.characters.encoding),
               p->settings.characters.multibyte_on ? "on" : "off");
    print_characters(p, 0, 94);
    print_line(p, "Selftest OK!");
    p->settings = kept;
}

void on_self_test(escpos_printer *p, struct bytes arg)
{
    print_self_test(p);
}

static void print_rolling_pattern(escpos_printer *p)
{
    for (int line = 0; line < 20; line++)
        print_characters(p, line, line_width(p) / text_cell_width(p));
}

void on_test_print(escpos_printer *p, struct bytes arg)
{
    enum { HEX_DUMP = 1, SELF_TEST, ROLLING_PATTERN };
    const int test = selector(p, arg.at[1], ROLLING_PATTERN);
    if (test < 0 || !in_range(p, test, HEX_DUMP, ROLLING_PATTERN))
        return;
    printer_initialise(p);
    if (test == SELF_TEST) {
        print_self_test(p);
    } else if (test == ROLLING_PATTERN) {
        print_rolling_pattern(p);
    } else {
        print_line(p, "Hexadecimal Dump");
        p->settings.style.narrow.small_font = true;
        p->dump = (struct hex_dump){.on = true};
    }
}

void hex_dump_flush(escpos_printer *p)
{
    struct hex_dump *dump = &p->dump;
    char hex[3 * sizeof dump->bytes + 1] = "", text[sizeof dump->bytes + 1] = "";
    for (size_t i = 0; i < dump->size; i++) {
        snprintf(hex + 3 * i, 4, "%02X ", dump->bytes[i]);
        text[i] = (char)(dump->bytes[i] ? dump->bytes[i] : '.');
    }
    if (dump->size)
        print_line(p, "%-30s%s", hex, text);
    dump->size = 0;
}

void hex_dump_byte(escpos_printer *p, uint8_t byte)
{
    struct hex_dump *dump = &p->dump;
    p->offset = parser_offset(p);
    parser_advance(p, 1);
    dump->bytes[dump->size++] = byte;
    if (dump->size == sizeof dump->bytes)
        hex_dump_flush(p);
}

void hex_dump_press(escpos_printer *p)
{
    hex_dump_flush(p);
    if (++p->dump.presses < 2)
        return;
    p->dump.on = false;
    printer_initialise(p);
    print_line(p, "*** completed ***");
}

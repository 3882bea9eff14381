#include "core/commands/handlers.h"

#include <stdarg.h>
#include <stdio.h>

static PRINTF_LIKE(2) void print_line(struct firmware *fw, const char *format, ...)
{
    char text[128];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    spend(fw->job, 5000);
    text_put_ascii(fw->layout, text);
    line_feed(fw->layout, 1);
}

static void print_characters(struct firmware *fw, int first, int count)
{
    for (int i = 0; i < count; i++)
        text_put(fw->layout, (uint32_t)('!' + (first + i) % 94), false);
    line_feed(fw->layout, 1);
}

void print_self_test(struct firmware *fw)
{
    const escpos_profile *profile = fw->profile;
    const struct settings kept = *fw->settings;
    *fw->settings = default_settings(fw->profile, fw->options->encoding);
    fw->settings->heating = kept.heating;
    print_line(fw, "%s", profile->model);
    print_line(fw, "Firmware: %s", profile->firmware);
    print_line(fw, "Head: %d dots", profile->info.width_dots);
    print_line(fw, "Speed: %d mm/s", profile->speed_mm_s);
    print_line(fw, "Buffer: %d bytes", profile->info.receive_buffer_bytes);
    print_line(fw, "Code page: %s", profile->pages[profile->power_on_page]->name);
    print_line(fw, "Multibyte: %s, %s", encoding_name(fw->settings->characters.encoding),
               fw->settings->characters.multibyte_on ? "on" : "off");
    print_characters(fw, 0, 94);
    print_line(fw, "Selftest OK!");
    *fw->settings = kept;
}

void on_self_test(struct firmware *fw, struct bytes arg)
{
    print_self_test(fw);
}

static void print_rolling_pattern(struct firmware *fw)
{
    for (int line = 0; line < 20; line++)
        print_characters(fw, line, line_width(fw->layout) / text_cell_width(fw->layout));
}

void on_test_print(struct firmware *fw, struct bytes arg)
{
    enum { HEX_DUMP = 1, SELF_TEST, ROLLING_PATTERN };
    const int test = selector(fw->job, arg.at[1], ROLLING_PATTERN);
    if (test < 0 || !in_range(fw->job, test, HEX_DUMP, ROLLING_PATTERN))
        return;
    firmware_initialise(fw);
    if (test == SELF_TEST) {
        print_self_test(fw);
    } else if (test == ROLLING_PATTERN) {
        print_rolling_pattern(fw);
    } else {
        print_line(fw, "Hexadecimal Dump");
        hex_dump_begin(fw);
    }
}

void hex_dump_begin(struct firmware *fw)
{
    fw->settings->style.narrow.font = FONT_B;
    fw->dump = (struct hex_dump){.on = true};
}

void hex_dump_flush(struct firmware *fw)
{
    struct hex_dump *dump = &fw->dump;
    char hex[3 * sizeof dump->bytes + 1] = "", text[sizeof dump->bytes + 1] = "";
    for (size_t i = 0; i < dump->size; i++) {
        snprintf(hex + 3 * i, 4, "%02X ", dump->bytes[i]);
        text[i] = (char)(dump->bytes[i] ? dump->bytes[i] : '.');
    }
    if (dump->size)
        print_line(fw, "%-30s%s", hex, text);
    dump->size = 0;
}

void hex_dump_byte(struct firmware *fw, uint8_t byte)
{
    struct hex_dump *dump = &fw->dump;
    fw->job->offset = parser_offset(fw->parser);
    parser_advance(fw->parser, 1);
    dump->bytes[dump->size++] = byte;
    if (dump->size == sizeof dump->bytes)
        hex_dump_flush(fw);
}

void hex_dump_press(struct firmware *fw)
{
    hex_dump_flush(fw);
    if (++fw->dump.presses < 2)
        return;
    fw->dump.on = false;
    firmware_initialise(fw);
    print_line(fw, "*** completed ***");
}

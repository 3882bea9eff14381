#include "core/mechanism/mechanism.h"

#include <stdio.h>

static bool has_error(const struct mechanism *m)
{
    const int *values = m->conditions.values;
    return values[HEAD] || values[VOLTAGE] || (values[CUTTER] && m->profile->info.has_cutter) ||
           m->hold == ESCPOS_HOLD_OFFLINE;
}

static bool is_stopped(const struct mechanism *m)
{
    const int *values = m->conditions.values;
    const int stopping_level = m->settings->stops_at_near_end ? PAPER_NEAR_END : PAPER_OUT;
    return values[PAPER] >= stopping_level || values[COVER] || has_error(m);
}

bool button_is_feeding(const struct mechanism *m)
{
    return m->conditions.values[BUTTON] && !m->conditions.press_is_taken && !is_stopped(m) &&
           m->hold == ESCPOS_RUN;
}

bool printer_is_online(const struct mechanism *m)
{
    return !is_stopped(m) && !(m->conditions.values[BUTTON] && !m->conditions.press_is_taken);
}

unsigned current_signals(const struct mechanism *m)
{
    const int *values = m->conditions.values;
    const bool up[SIGNAL_COUNT] = {
        [SIGNAL_ALWAYS] = true,
        [SIGNAL_DRAWER_CLOSED] = !values[DRAWER],
        [SIGNAL_OFFLINE] = !printer_is_online(m),
        [SIGNAL_COVER_OPEN] = values[COVER],
        [SIGNAL_BUTTON] = values[BUTTON] && !m->settings->button_disabled,
        [SIGNAL_WAITING] = m->waiting_for_button,
        [SIGNAL_NEAR_END] = values[PAPER] == PAPER_NEAR_END,
        [SIGNAL_PAPER_OUT] = values[PAPER] == PAPER_OUT,
        [SIGNAL_ERROR] = has_error(m),
        [SIGNAL_JAMMED] = values[CUTTER] && m->profile->info.has_cutter,
        [SIGNAL_HOT] = values[HEAD] == HEAD_HOT,
        [SIGNAL_HIGH_VOLTAGE] = values[VOLTAGE],
        [SIGNAL_NO_HEAD] = values[HEAD] == HEAD_MISSING,
        [SIGNAL_HEAD_PRESENT] = values[HEAD] != HEAD_MISSING,
        [SIGNAL_DESELECTED] = m->deselected,
    };
    unsigned signals = 0;
    for (unsigned signal = 0; signal < SIGNAL_COUNT; signal++)
        signals |= (unsigned)up[signal] << signal;
    return signals;
}

const char *lamp_pattern(const struct mechanism *m)
{
    const struct lamp *lamp = &m->profile->lamp;
    const unsigned signals = current_signals(m);
    for (size_t i = 0; i < lamp->count; i++) {
        if (signals >> lamp->steps[i].signal & 1)
            return lamp->steps[i].pattern;
    }
    return "off";
}

static uint8_t status_value(const struct status_byte *status, unsigned signals)
{
    uint8_t value = 0;
    for (unsigned signal = 0; signal < SIGNAL_COUNT; signal++)
        value |= signals >> signal & 1 ? status->bits[signal] : 0;
    return value;
}

static void name_signals(unsigned signals, const char *if_none, char *text, size_t size)
{
    size_t used = 0;
    snprintf(text, size, "%s", if_none);
    for (unsigned signal = SIGNAL_ALWAYS + 1; signal < SIGNAL_COUNT && used < size; signal++) {
        const struct bytes name = choice_at(SIGNAL_NAMES, signal);
        if (signals >> signal & 1)
            used += (size_t)snprintf(text + used, size - used, "%s%.*s", used ? ", " : "",
                                     (int)name.size, name.at);
    }
}

void describe_signals(const struct mechanism *m, char *text, size_t size)
{
    const unsigned routine = 1U << SIGNAL_DRAWER_CLOSED | 1U << SIGNAL_HEAD_PRESENT;
    name_signals(current_signals(m) & ~routine, "still busy", text, size);
}

void send_status(struct mechanism *m, const struct status_byte *bytes, size_t count, const char *to)
{
    const unsigned signals = current_signals(m);
    unsigned shown = 0;
    uint8_t values[4];
    for (size_t i = 0; i < count; i++) {
        values[i] = status_value(&bytes[i], signals);
        for (unsigned signal = 0; signal < SIGNAL_COUNT; signal++)
            shown |= (unsigned)(bytes[i].bits[signal] != 0) << signal;
    }
    char meaning[160];
    name_signals(signals & shown, "nothing to report", meaning, sizeof meaning);
    if (to)
        reply_now(m, to, (struct bytes){values, count}, meaning);
    else
        reply(m, (struct bytes){values, count}, meaning);
}

static const struct status_byte *automatic_bytes(const struct mechanism *m, size_t *count)
{
    const bool is_short = m->watch_settings->short_automatic_status;
    *count = is_short ? 1 : COUNT_OF(m->profile->auto_status);
    return is_short ? &m->profile->short_status : m->profile->auto_status;
}

void send_automatic_status(struct mechanism *m, const char *to)
{
    size_t count = 0;
    const struct status_byte *bytes = automatic_bytes(m, &count);
    send_status(m, bytes, count, to);
}

void send_extended_status(struct mechanism *m, const char *to)
{
    const struct status_byte bytes[] = {
        {true, {0x39}},
        {true, {[SIGNAL_ALWAYS] = 0x41, [SIGNAL_OFFLINE] = 0x14}},
        {true, {0x40}},
        {true, {0x00}},
    };
    send_status(m, bytes, COUNT_OF(bytes), to);
}

void send_offline_response(struct mechanism *m, const char *to)
{
    reply_now(m, to, (struct bytes){(const uint8_t *)"7#", 3}, "offline");
}

void announce_status(struct mechanism *m, unsigned before)
{
    const unsigned now = current_signals(m), changed = now ^ before;
    size_t count = 0;
    const struct status_byte *bytes = automatic_bytes(m, &count);
    bool differs = false;
    for (size_t i = 0; i < count; i++)
        differs |= status_value(&bytes[i], now) != status_value(&bytes[i], before);
    m->announcing = true;
    if (differs && changed & m->watch_settings->watched_signals)
        send_automatic_status(m, "GS a");
    if (m->watch_settings->extended_status && changed >> SIGNAL_OFFLINE & 1)
        send_extended_status(m, "FS ( e");
    if (m->watch_settings->offline_response && (changed & now) >> SIGNAL_OFFLINE & 1)
        send_offline_response(m, "GS ( H 49");
    m->announcing = false;
}

#include "epos_server/status.h"

#include "core/profile/profile.h"

/* The four bytes of GS a, low byte first, with the bits that an Epson always sets. */
enum {
    ALWAYS = 0x0f000010,
    OFFLINE = 0x8,
    COVER_OPEN = 0x20,
    MECHANICAL = 0x400,
    CUTTER = 0x800,
    UNRECOVERABLE = 0x2000,
    SELF_CLEARING = 0x4000,
    PAPER_OUT = 0x80000
};

static const struct {
    const char *key, *value;
    enum signal signal;
    uint32_t bits;
} states[] = {
    {"drawer", "closed", SIGNAL_DRAWER_CLOSED, 0x4},
    {"cover", "open", SIGNAL_COVER_OPEN, COVER_OPEN},
    {"button", "down", SIGNAL_BUTTON, 0x240},
    {"cutter", "jammed", SIGNAL_JAMMED, CUTTER},
    {"head", "missing", SIGNAL_NO_HEAD, UNRECOVERABLE},
    {"voltage", "high", SIGNAL_HIGH_VOLTAGE, UNRECOVERABLE},
    {"head", "hot", SIGNAL_HOT, SELF_CLEARING},
    {"paper", "near-end", SIGNAL_NEAR_END, 0x30000},
    {"paper", "out", SIGNAL_PAPER_OUT, 0xf0000},
};

bool probe_is_realtime(const struct server *server)
{
    return profile_has(server_setup(server)->profile, string_bytes("DLE EOT"));
}

static size_t take_replies(struct host *host, struct bytes bytes)
{
    struct probe *probe = (struct probe *)host;
    for (size_t i = 0; i < bytes.size && probe->reply_count < probe->asked_count; i++)
        probe->replies[probe->reply_count++] = bytes.at[i];
    return bytes.size;
}

static void finish_probe(struct host *host, bool is_printed)
{
    struct probe *probe = (struct probe *)host;
    probe->connection = NULL;
    probe->finished_count = probe->started_count;
    probe->was_reached = is_printed;
    probe->was_answered = is_printed && probe->reply_count == probe->asked_count;
    probe->signals = 0;
    for (size_t i = 0; i < probe->reply_count; i++) {
        for (unsigned signal = 0; signal < SIGNAL_COUNT; signal++)
            probe->signals |= (unsigned)((probe->replies[i] & probe->asked[i]->bits[signal]) != 0)
                              << signal;
    }
}

void probe_start(struct probe *probe, struct server *server)
{
    const escpos_profile *profile = server_setup(server)->profile;
    uint8_t queries[3 * COUNT_OF(probe->replies)];
    probe->host = (struct host){.is_internal = true, .reply = take_replies, .finish = finish_probe};
    probe->asked_count = probe->reply_count = 0;
    probe->started_count++;
    const bool is_realtime = probe_is_realtime(server);
    for (size_t i = 0; is_realtime && i < COUNT_OF(probe->replies); i++) {
        if (!profile->realtime_status[i].exists)
            continue;
        memcpy(queries + 3 * probe->asked_count, (uint8_t[]){0x10, 0x04, (uint8_t)(i + 1)}, 3);
        probe->asked[probe->asked_count++] = &profile->realtime_status[i];
    }
    probe->connection = server_submit(
        server, "ePOS status", (struct bytes){queries, 3 * probe->asked_count}, &probe->host);
    /* A server that is stopping asks no more, which says nothing about the printer. */
    if (!probe->connection) {
        probe->finished_count = probe->started_count;
    } else if (!probe->asked_count) {
        probe->asked[0] = &profile->short_status;
        probe->asked_count =
            profile->short_status.exists && profile_has(profile, string_bytes("ESC v/short"));
        connection_ask_printer(probe->connection, string_bytes(""));
        if (probe->asked_count)
            connection_ask_printer(probe->connection,
                                   (struct bytes){(const uint8_t[]){0x1b, 'v', 0}, 3});
    }
}

static bool shows(const struct probe *probe, enum signal signal)
{
    return probe->signals >> signal & 1;
}

static uint32_t real_status(const struct probe *probe)
{
    if (!probe->was_answered)
        return STATUS_NO_ANSWER;
    uint32_t status = ALWAYS | (shows(probe, SIGNAL_OFFLINE) ? OFFLINE : 0);
    for (size_t i = 0; i < COUNT_OF(states); i++)
        status |= shows(probe, states[i].signal) ? states[i].bits : 0;
    status |= !fault_code(status | OFFLINE) && shows(probe, SIGNAL_ERROR) ? MECHANICAL : 0;
    return status | (fault_code(status | OFFLINE) ? OFFLINE : 0);
}

uint32_t read_status(const struct server *server, const struct probe *probe)
{
    const struct setup *setup = server_setup(server);
    uint32_t status = ALWAYS | (server_progress(server).online ? 0 : OFFLINE);
    for (size_t i = 0; i < COUNT_OF(states); i++) {
        char value[ESCPOS_VALUE_SIZE];
        if (escpos_get_condition(setup->printer, states[i].key, value) &&
            strcmp(value, states[i].value) == 0)
            status |= states[i].bits;
    }
    if (!probe->finished_count)
        return status;
    /* A fault that was set here stops the job before the real printer sees it. */
    return fault_code(status) ? status | (real_status(probe) & STATUS_NO_ANSWER)
                              : real_status(probe);
}

const char *fault_code(uint32_t status)
{
    static const struct {
        uint32_t bit;
        const char *code;
    } faults[] = {
        {UNRECOVERABLE, "EPTR_UNRECOVERABLE"}, {CUTTER, "EPTR_CUTTER"},
        {MECHANICAL, "EPTR_MECHANICAL"},       {COVER_OPEN, "EPTR_COVER_OPEN"},
        {PAPER_OUT, "EPTR_REC_EMPTY"},         {SELF_CLEARING, "EPTR_AUTOMATICAL"},
    };
    for (size_t i = 0; status & OFFLINE && i < COUNT_OF(faults); i++) {
        if (status & faults[i].bit)
            return faults[i].code;
    }
    return status & STATUS_NO_ANSWER ? "EX_BADPORT" : NULL;
}

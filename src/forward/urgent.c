#include "forward/urgent.h"

enum { MOST_COMMANDS = 1024, STALE_US = 10000000, DLE = 0x10, EOT = 4 };

static size_t count_of(const struct urgent_list *list)
{
    return list->commands.size / sizeof(struct urgent);
}

static struct urgent *at(const struct urgent_list *list, size_t index)
{
    return (struct urgent *)(void *)list->commands.at + index;
}

static void remove_at(struct urgent_list *list, size_t index)
{
    memmove(at(list, index), at(list, index + 1),
            (count_of(list) - index - 1) * sizeof(struct urgent));
    list->commands.size -= sizeof(struct urgent);
}

/* Such as opening the drawer. The others only ask. */
static bool is_action(const struct urgent *urgent)
{
    return urgent->command.bytes[0] == DLE && urgent->command.bytes[1] != EOT;
}

static bool is_in_job(const struct urgent *urgent)
{
    return urgent->state != ALONE && urgent->state != LEAVING;
}

static void report_loss(const struct urgent_list *list, const struct urgent *urgent)
{
    if (!is_action(urgent))
        return;
    server_report_loss(list->server, "a real-time command of %d bytes never reached the printer",
                       urgent->command.size);
    server_fail_job(list->server, urgent->client);
}

static void lose_at(struct urgent_list *list, size_t index)
{
    report_loss(list, at(list, index));
    remove_at(list, index);
}

void urgent_add(struct urgent_list *list, uint64_t client, struct bytes command,
                enum realtime_place place, bool is_last)
{
    struct urgent urgent = {.client = client,
                            .since_us = server_now_us(list->server),
                            .state = place == NEVER_GIVEN ? ALONE : IN_JOB,
                            .command.size = (uint8_t)command.size};
    memcpy(urgent.command.bytes, command.at, command.size);
    /* Bytes in a job may be an image's, so there only what does no harm twice goes ahead. */
    if (place != NEVER_GIVEN && is_action(&urgent))
        return;
    if (count_of(list) == MOST_COMMANDS || !buffer_append(&list->commands, &urgent, sizeof urgent))
        report_loss(list, &urgent);
    for (size_t i = 0; is_last && i < count_of(list); i++) {
        if (at(list, i)->client == client && at(list, i)->state == IN_JOB)
            at(list, i)->state = WANTED;
    }
}

/* Past the last if there is none. */
static size_t first_waiting(const struct urgent_list *list, uint64_t sending_client)
{
    size_t index = 0;
    for (; index < count_of(list); index++) {
        const struct urgent *each = at(list, index);
        if (each->state == ALONE || (each->state == WANTED && each->client != sending_client &&
                                     server_expects_more(list->server, each->client)))
            break;
    }
    return index;
}

bool urgent_is_waiting(const struct urgent_list *list, uint64_t sending_client)
{
    return first_waiting(list, sending_client) < count_of(list);
}

bool urgent_is_owed(const struct urgent_list *list, uint64_t client)
{
    for (size_t i = 0; i < count_of(list); i++) {
        const struct urgent *each = at(list, i);
        if ((!client || each->client == client) && !is_in_job(each) &&
            (is_action(each) || !each->has_missed_printer))
            return true;
    }
    return false;
}

bool urgent_take(struct urgent_list *list, uint64_t sending_client, uint64_t position,
                 struct urgent *taken)
{
    const size_t index = first_waiting(list, sending_client);
    if (index == count_of(list))
        return false;
    *taken = *at(list, index);
    at(list, index)->end = position + taken->command.size;
    at(list, index)->state = taken->state == ALONE ? LEAVING : GONE_ON;
    if (taken->state == ALONE && !is_action(taken))
        remove_at(list, index);
    return true;
}

size_t urgent_meet(struct urgent_list *list, uint64_t client, struct bytes rest)
{
    size_t index = 0;
    while (index < count_of(list) &&
           (at(list, index)->client != client || !is_in_job(at(list, index))))
        index++;
    if (index == count_of(list))
        return 0;
    const struct urgent next = *at(list, index);
    if (memcmp(rest.at, next.command.bytes, MIN(rest.size, next.command.size)) != 0)
        return 0;
    if (rest.size < next.command.size)
        return SIZE_MAX;
    remove_at(list, index);
    return next.state == GONE_ON ? next.command.size : 0;
}

void urgent_forget_jobs(struct urgent_list *list, uint64_t client)
{
    for (size_t i = count_of(list); i--;) {
        if (at(list, i)->client == client && is_in_job(at(list, i)))
            remove_at(list, i);
    }
}

void urgent_withdraw(struct urgent_list *list, uint64_t client)
{
    for (size_t i = count_of(list); i--;) {
        if (at(list, i)->client == client && at(list, i)->state == ALONE)
            remove_at(list, i);
    }
}

void urgent_note_delivery(struct urgent_list *list, uint64_t delivered)
{
    for (size_t i = count_of(list); i--;) {
        if (at(list, i)->state == LEAVING && at(list, i)->end <= delivered)
            remove_at(list, i);
    }
}

void urgent_hang_up(struct urgent_list *list, uint64_t delivered)
{
    urgent_note_delivery(list, delivered);
    for (size_t i = count_of(list); i--;) {
        if (at(list, i)->state == LEAVING)
            lose_at(list, i);
    }
}

void urgent_note_failure(struct urgent_list *list, uint64_t failed_us)
{
    for (size_t i = count_of(list); i--;) {
        struct urgent *each = at(list, i);
        each->has_missed_printer |= failed_us > each->since_us;
        /* An empty one asks only this. */
        if (each->has_missed_printer && !each->command.size)
            server_fail_job(list->server, each->client);
        if (each->state == ALONE &&
            failed_us > each->since_us + (each->command.size ? STALE_US : 0))
            lose_at(list, i);
    }
}

void urgent_give_up(struct urgent_list *list)
{
    while (count_of(list))
        lose_at(list, count_of(list) - 1);
}

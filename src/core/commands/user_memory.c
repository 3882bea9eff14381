/* NV memory for the host's own data: an addressed area, and keyed records. */
#include "core/commands/handlers.h"

unsigned read_key(escpos_printer *p, const uint8_t *letters)
{
    return in_range(p, letters[0], ' ', '~') && in_range(p, letters[1], ' ', '~')
               ? letters[0] * 256U + letters[1]
               : 0;
}

static bool is_within_area(struct bytes arg)
{
    return le16(arg.at + 5) &&
           (uint64_t)le32(arg.at + 1) + (uint64_t)le16(arg.at + 5) <= USER_AREA_BYTES;
}

static void copy_area(const escpos_printer *p, uint8_t area[static USER_AREA_BYTES])
{
    const struct bitmap *stored = store_find(&p->memory.nv, ESCPOS_NV_USER_AREA, 0);
    if (stored)
        memcpy(area, stored->dots, USER_AREA_BYTES);
    else
        memset(area, ' ', USER_AREA_BYTES);
}

struct extent user_area_length(const escpos_printer *p, struct bytes arg)
{
    return is_within_area(arg) ? needs(7 + (size_t)le16(arg.at + 5))
                               : fault("the user memory is 1024 bytes");
}

void on_write_user_area(escpos_printer *p, struct bytes arg)
{
    uint8_t area[USER_AREA_BYTES];
    copy_area(p, area);
    memcpy(area + le32(arg.at + 1), arg.at + 7, arg.size - 7);
    if (!store_put_bytes(&p->memory.nv, ESCPOS_NV_USER_AREA, 0, (struct bytes){area, sizeof area}))
        out_of_memory(p);
}

void on_read_user_area(escpos_printer *p, struct bytes arg)
{
    uint8_t area[USER_AREA_BYTES];
    copy_area(p, area);
    if (is_within_area(arg))
        reply_block(p, "_", (struct bytes){area + le32(arg.at + 1), (size_t)le16(arg.at + 5)},
                    "user memory");
    else
        warn(p, BAD_PARAMETER, "the user memory is 1024 bytes, so no reply comes");
}

static size_t record_room(const escpos_printer *p)
{
    return RECORD_MEMORY_BYTES -
           MIN(p->memory.nv.used_bytes[ESCPOS_NV_RECORD], RECORD_MEMORY_BYTES);
}

void on_delete_record(escpos_printer *p, struct bytes arg)
{
    store_remove(&p->memory.nv, ESCPOS_NV_RECORD, read_key(p, arg.at + 1));
}

void on_store_record(escpos_printer *p, struct bytes arg)
{
    struct store *nv = &p->memory.nv;
    const unsigned key = read_key(p, arg.at + 1);
    const struct bytes data = bytes_after(arg, 3);
    const size_t room = record_room(p) + stored_size(store_find(nv, ESCPOS_NV_RECORD, key));
    if (key && stored_size(&(struct bitmap){.stride = data.size, .height = 1}) > room)
        warn(p, MEMORY_FULL, "%zu bytes are free, so the record is not stored; delete others first",
             room);
    else if (key && !store_put_bytes(nv, ESCPOS_NV_RECORD, key, data))
        out_of_memory(p);
}

void on_send_record(escpos_printer *p, struct bytes arg)
{
    enum { BLOCK_BYTES = 80 };
    const struct bitmap *record =
        store_find(&p->memory.nv, ESCPOS_NV_RECORD, read_key(p, arg.at + 1));
    struct bytes rest = record ? (struct bytes){record->dots, record->stride} : (struct bytes){0};
    p->parser.quiet_until = p->parser.position + 1 + rest.size / BLOCK_BYTES;
    for (; rest.size > BLOCK_BYTES && !p->refused; rest = bytes_after(rest, BLOCK_BYTES))
        reply_block(p, "7pA", (struct bytes){rest.at, BLOCK_BYTES}, "part of the record");
    reply_block(p, "7p@", rest, record ? "the record" : "no such record");
}

void on_records_used(escpos_printer *p, struct bytes arg)
{
    reply_number(p, "7(", p->memory.nv.used_bytes[ESCPOS_NV_RECORD], "bytes in use");
}

void on_records_room(escpos_printer *p, struct bytes arg)
{
    reply_number(p, "7)", record_room(p), "bytes free");
}

void on_list_records(escpos_printer *p, struct bytes arg)
{
    reply_keys(p, 'q', &p->memory.nv, ESCPOS_NV_RECORD);
}

void on_clear_records(escpos_printer *p, struct bytes arg)
{
    if (is_spelled(p, bytes_after(arg, 1), "CLR"))
        store_clear(&p->memory.nv, ESCPOS_NV_RECORD);
}

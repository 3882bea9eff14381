#include "compare/align.h"

#include <stdlib.h>

/* Past this many edits the rest is one hunk, which bounds the time and the table. */
enum { MOST_EDITS = 2000 };

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3U; /* FNV-1a */
    return hash;
}

/* How far into the first sequence `edits` edits reach on a diagonal. Rows are kept one after
 * another. */
static int *reach(int *table, int edits, int diagonal)
{
    return table + (size_t)edits * (size_t)(edits + 1) / 2 + (diagonal + edits) / 2;
}

static bool comes_by_insertion(int *table, int edits, int diagonal)
{
    return diagonal == -edits || (diagonal != edits && *reach(table, edits - 1, diagonal - 1) <
                                                           *reach(table, edits - 1, diagonal + 1));
}

/* Returns the fewest edits, or -1. */
static int search(const struct buffer hashes[static 2], int *table)
{
    const uint64_t *a = (const void *)hashes[0].at, *b = (const void *)hashes[1].at;
    const int a_count = (int)(hashes[0].size / sizeof *a),
              b_count = (int)(hashes[1].size / sizeof *b);
    for (int edits = 0; edits <= MOST_EDITS; edits++) {
        for (int diagonal = -edits; diagonal <= edits; diagonal += 2) {
            int x = !edits ? 0
                    : comes_by_insertion(table, edits, diagonal)
                        ? *reach(table, edits - 1, diagonal + 1)
                        : *reach(table, edits - 1, diagonal - 1) + 1;
            while (x < a_count && x - diagonal < b_count && a[x] == b[x - diagonal])
                x++;
            *reach(table, edits, diagonal) = x;
            if (x == a_count && x - diagonal == b_count)
                return edits;
        }
    }
    return -1;
}

void align(const struct buffer hashes[static 2], struct buffer *hunks)
{
    const size_t counts[] = {hashes[0].size / sizeof(uint64_t), hashes[1].size / sizeof(uint64_t)};
    int *table = calloc((size_t)(MOST_EDITS + 1) * (MOST_EDITS + 2) / 2, sizeof *table);
    const int total = table ? search(hashes, table) : -1;
    struct hunk *found = total > 0 ? malloc((size_t)total * sizeof *found) : NULL;
    int first = total;
    for (int edits = total, diagonal = (int)counts[0] - (int)counts[1]; found && edits > 0;
         edits--) {
        const bool inserts = comes_by_insertion(table, edits, diagonal);
        diagonal += inserts ? 1 : -1;
        const int x = *reach(table, edits - 1, diagonal);
        struct hunk edit = {{(size_t)x, (size_t)(x - diagonal)},
                            {(size_t)x + !inserts, (size_t)(x - diagonal) + inserts}};
        if (first < total && found[first].from[0] == edit.to[0] &&
            found[first].from[1] == edit.to[1]) {
            edit.to[0] = found[first].to[0];
            edit.to[1] = found[first++].to[1];
        }
        found[--first] = edit;
    }
    hunks->failed |= !table || (total > 0 && !found);
    if (found)
        buffer_append(hunks, found + first, (size_t)(total - first) * sizeof *found);
    else if (total)
        buffer_append(hunks, &(struct hunk){{0, 0}, {counts[0], counts[1]}}, sizeof(struct hunk));
    free(found);
    free(table);
}

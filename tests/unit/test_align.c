#include "compare/align.h"
#include "unit/suites.h"

enum { MOST_ITEMS = 24 };

static size_t common_length(const uint64_t *a, size_t a_count, const uint64_t *b, size_t b_count)
{
    size_t table[MOST_ITEMS + 1][MOST_ITEMS + 1] = {{0}};
    for (size_t i = 0; i < a_count; i++) {
        for (size_t j = 0; j < b_count; j++)
            table[i + 1][j + 1] =
                a[i] == b[j] ? table[i][j] + 1 : MAX(table[i][j + 1], table[i + 1][j]);
    }
    return table[a_count][b_count];
}

START_TEST(what_lies_between_hunks_is_a_longest_common_part)
{
    uint64_t random = seeded(0), items[2][MOST_ITEMS];
    for (int round = 0; round < 500; round++) {
        const size_t counts[] = {random_below(&random, MOST_ITEMS),
                                 random_below(&random, MOST_ITEMS)};
        const struct buffer hashes[] = {{.at = (uint8_t *)items[0], .size = counts[0] * 8},
                                        {.at = (uint8_t *)items[1], .size = counts[1] * 8}};
        struct buffer list = {0};
        size_t next[2] = {0, 0}, common = 0;
        for (size_t i = 0; i < 2 * (size_t)MOST_ITEMS; i++)
            items[i % 2][i / 2] = random_below(&random, 4);
        align(hashes, &list);
        buffer_append(&list, &(struct hunk){{counts[0], counts[1]}, {0, 0}}, sizeof(struct hunk));
        for (const struct hunk *hunk = (const void *)list.at;
             (const uint8_t *)hunk < list.at + list.size; hunk++) {
            ck_assert_uint_eq(hunk->from[0] - next[0], hunk->from[1] - next[1]);
            for (; next[0] < hunk->from[0]; common++)
                ck_assert_uint_eq(items[0][next[0]++], items[1][next[1]++]);
            next[0] = hunk->to[0];
            next[1] = hunk->to[1];
        }
        ck_assert_uint_eq(common, common_length(items[0], counts[0], items[1], counts[1]));
        buffer_free(&list);
    }
}
END_TEST

TCase *align_tests(void)
{
    TCase *tests = tcase_create("align");
    tcase_add_test(tests, what_lies_between_hunks_is_a_longest_common_part);
    return tests;
}

#include "mend/near_misses.h"

#include "diagnose/patterns.h"
#include "mend/oddness.h"
#include "mend/spellings.h"

#include <limits.h>

enum {
    KNOWN_SLIP_BITS = 1,
    LEAST_PROOF_BITS = 2,
    TAKEN_COMMAND_BITS = 4,
    SECOND_SLIP_BITS = 3,
    MOST_DATA_BYTES = 0xffff,
    MOST_CANDIDATES = 4096
};

/* A command, as far as it has been read. */
struct attempt {
    const struct form *form;
    size_t start, at, size; /* `size` fields lie between the two offsets */
    size_t data_start;      /* where the bytes that its length counts begin */
    uint8_t meant[MOST_FIELDS];
    unsigned slips, allowed, habit; /* the last are those that the job always makes in it */
    int bits, odd_bits;
    int proof_bits,
        value_bits; /* how unlikely its bytes, and its parameters, are to fit by chance */
    bool needs_count, changes_count, has_skipped, has_code, has_spelt_prefix;
};

static void add(struct slip_search *search, const struct attempt *attempt)
{
    const struct bytes meant = {attempt->meant, attempt->size};
    const size_t removed = attempt->at - attempt->start;
    if (removed == meant.size && memcmp(search->job.at + attempt->start, meant.at, removed) == 0)
        return;
    struct candidate candidate = {.bits = attempt->bits,
                                  .least_bits = attempt->bits + attempt->odd_bits,
                                  .form = attempt->form,
                                  .slips = attempt->slips,
                                  .proof_bits = attempt->proof_bits,
                                  .is_spelt_out = attempt->has_spelt_prefix,
                                  .value_bits = attempt->value_bits,
                                  .is_habit = !(attempt->slips & ~attempt->habit),
                                  .changes_count = attempt->changes_count};
    edit_splice(&candidate.edit, attempt->start, removed, meant);
    add_candidate(&search->candidates, candidate);
}

static size_t counted_fields(const struct form *form)
{
    return form->size - form->count_at - form->count_size;
}

/* Text that runs straight on would be more of the data. */
static bool may_follow_data(struct bytes bytes)
{
    bytes = bytes_after(bytes, bytes.size && !bytes.at[0]); /* as if it needed an end too */
    if (!bytes.size || bytes.at[0] < ' ')
        return resumes_job(bytes);
    return bytes.at[0] >= 0x80 || bytes.at[0] == ' ' ||
           (bytes.size > 1 && bytes.at[0] >= 'A' && bytes.at[0] <= 'Z' && bytes.at[1] >= 'a');
}

static void add_with_count(struct slip_search *search, struct attempt attempt, size_t count)
{
    const struct form *form = attempt.form;
    const struct bytes data = bytes_after(search->job, attempt.at);
    const size_t data_size = count - counted_fields(form);
    const bool is_in_doubt = attempt.changes_count || attempt.slips & GUESSING ||
                             attempt.at - attempt.data_start != counted_fields(form);
    if (count < counted_fields(form) || count >> 8 * form->count_size ||
        (form->has_data
             ? data_size > data.size ||
                   (is_in_doubt && (!data_size || !may_follow_data(bytes_after(data, data_size))))
             : data_size > 0))
        return;
    for (size_t i = 0; i < form->count_size; i++)
        attempt.meant[form->count_at + i] = (uint8_t)(count >> 8 * i);
    add(search, &attempt);
}

/* Data ends where a command starts. A picture's dots can spell one, but seldom its own family. */
static void add_recounts(struct slip_search *search, const struct attempt *attempt)
{
    const struct form *form = attempt->form;
    const struct bytes data = first_bytes(bytes_after(search->job, attempt->at), MOST_DATA_BYTES);
    size_t end = 0;
    while (form->has_data && end < data.size && !starts_everyday_command(bytes_after(data, end)) &&
           (form->count_size > 1 || data.at[end] >= ' '))
        end++;
    add_with_count(search, *attempt, counted_fields(form) + end);
    const size_t next = form->has_data ? find_bytes(data, (struct bytes){attempt->meant, 3}) : end;
    if (next != NOT_FOUND && next != end && form->count_size > 1)
        add_with_count(search, *attempt, counted_fields(form) + next);
    search->steps += (int64_t)MIN(MAX(next, end), data.size) / 16;
}

static void finish(struct slip_search *search, const struct attempt *attempt)
{
    const struct form *form = attempt->form;
    if (!attempt->slips || !attempt->has_code ||
        attempt->proof_bits < attempt->bits + form->bits + LEAST_PROOF_BITS)
        return;
    if (attempt->changes_count && form->has_data && !form->is_everyday &&
        attempt->slips & ~AS_TEXT & ~(1U << SLIP_NO_PARAMETER))
        return;
    /* Blank dots are NULs too, so any picture could be read so. */
    if (is_picture(form) && attempt->slips & 1U << SLIP_WIDE && attempt->slips != 1U << SLIP_WIDE)
        return;
    if (!form->count_size) {
        add(search, attempt);
    } else if (attempt->needs_count) {
        add_recounts(search, attempt);
    } else {
        const uint8_t *field = attempt->meant + form->count_at;
        const size_t count = form->count_size > 1 ? (size_t)le16(field) : *field;
        const size_t written = attempt->at - attempt->data_start;
        add_with_count(search, *attempt, count);
        /* The program may have counted the bytes as it wrote them. */
        if (written != counted_fields(form))
            add_with_count(search, *attempt, count + counted_fields(form) - written);
    }
}

static int proof_bits_of(const struct field *field, uint8_t value)
{
    int choices = 0, bits = 0;
    /* A length is proof enough, once the job is seen to resume after it. */
    if (field->kind != FIELD_VALUE)
        return 8;
    if (memchr(field->guesses, value, field->guess_count))
        return 6;
    for (size_t i = 0; i < COUNT_OF(field->usual); i++)
        choices += __builtin_popcountll(field->usual[i]);
    for (; is_usual(field, value) && choices <= 128; choices *= 2)
        bits++;
    return bits;
}

static void read_fields(struct slip_search *search, const struct attempt *attempt);

// NOLINTNEXTLINE(misc-no-recursion): no deeper than twice a form's fields
static void go_on(struct slip_search *search, struct attempt attempt, const struct meaning *meaning,
                  size_t slip)
{
    const struct form *form = attempt.form;
    const struct field *field = &form->fields[attempt.size];
    attempt.has_spelt_prefix |= !attempt.size && meaning->size > 1 && AS_TEXT >> slip & 1;
    memcpy(attempt.meant + attempt.size, meaning->values, meaning->value_count);
    attempt.size += meaning->value_count;
    attempt.at += meaning->size;
    attempt.bits += meaning->bits;
    attempt.needs_count |= meaning->needs_count;
    attempt.changes_count |= slip != SLIP_KINDS && field->kind == FIELD_COUNT;
    for (size_t i = 0; i < meaning->value_count && meaning->size && !(BLIND >> slip & 1); i++) {
        const int bits = meaning->needs_count ? 0 : proof_bits_of(field + i, meaning->values[i]);
        attempt.proof_bits += bits;
        attempt.value_bits += field[i].kind == FIELD_CODE ? 0 : bits;
    }
    attempt.has_skipped = !meaning->value_count;
    if (meaning->value_count && attempt.size == form->count_at + form->count_size)
        attempt.data_start = attempt.at;
    if (attempt.bits + attempt.odd_bits <= search->most_bits)
        read_fields(search, &attempt);
}

/* To slip once in a command is unlikely, to slip so again is not, and to slip in two ways is more
 * so. */
static int bits_of_slip(const struct slip_search *search, const struct attempt *attempt,
                        size_t slip)
{
    const unsigned own = 1U << slip;
    if (attempt->slips & own && slip == SLIP_BASE)
        return 1;
    if (attempt->slips & own)
        return slip == SLIP_NO_PARAMETER && !attempt->form->fields[attempt->size].is_free &&
                       attempt->form->fields[attempt->size].guess_count > 1
                   ? 2
                   : 0;
    if (attempt->slips && !((attempt->slips | own) & ~AS_TEXT) &&
        ((attempt->slips | own) & IN_DIGITS) != IN_DIGITS)
        return attempt->has_spelt_prefix ? KNOWN_SLIP_BITS : slips[slip].bits;
    return (search->habits->slips & own ? KNOWN_SLIP_BITS : slips[slip].bits) +
           (attempt->slips ? SECOND_SLIP_BITS : 0);
}

// NOLINTNEXTLINE(misc-no-recursion)
static void read_slips(struct slip_search *search, const struct attempt *attempt)
{
    const struct field *field = &attempt->form->fields[attempt->size];
    struct place place = {bytes_after(search->job, attempt->at), attempt->form, field,
                          attempt->size ? attempt->meant[attempt->size - 1] : 0, .count = 0};
    for (size_t slip = 0; slip < SLIP_KINDS; slip++) {
        struct attempt slipped = *attempt;
        const bool is_blind = BLIND >> slip & 1, is_again = attempt->slips >> slip & 1;
        slipped.bits += bits_of_slip(search, attempt, slip);
        if (slipped.bits + slipped.odd_bits > search->most_bits || (is_again && is_blind) ||
            !(attempt->allowed >> slip & 1))
            continue;
        slipped.slips |= 1U << slip;
        place.count = 0;
        slips[slip].read(&place);
        search->steps++;
        for (const struct meaning *each = place.meanings; each < place.meanings + place.count;
             each++) {
            slipped.has_code = attempt->has_code || (field->kind == FIELD_CODE && each->size &&
                                                     each->value_count && !is_blind);
            if (each->value_count || (!attempt->has_skipped && attempt->at > attempt->start))
                go_on(search, slipped, each, slip);
        }
    }
}

// NOLINTNEXTLINE(misc-no-recursion)
static void read_fields(struct slip_search *search, const struct attempt *attempt)
{
    if (candidate_count(&search->candidates) >= MOST_CANDIDATES)
        return;
    if (attempt->size == attempt->form->size) {
        finish(search, attempt);
        return;
    }
    const struct field *field = &attempt->form->fields[attempt->size];
    if (attempt->at < search->job.size) {
        const uint8_t byte = search->job.at[attempt->at];
        struct attempt plain = *attempt;
        plain.odd_bits += is_usual(field, byte) ? 0 : UNUSUAL_BITS;
        if (field->kind == FIELD_VALUE &&
            starts_everyday_command(bytes_after(search->job, attempt->at)))
            plain.bits += TAKEN_COMMAND_BITS;
        /* Whoever writes the prefix as a number writes the rest so too, unless the letter is joined
         * to it. */
        const bool is_joined = attempt->slips == 1U << SLIP_DECIMAL &&
                               attempt->at == attempt->start + attempt->size + 1 &&
                               (attempt->size > 1 || !is_digit(byte));
        plain.bits += attempt->has_spelt_prefix && is_digit(search->job.at[attempt->start]) &&
                              attempt->slips & IN_DIGITS && !is_joined
                          ? TAKEN_COMMAND_BITS
                          : 0;
        plain.bits += attempt->has_spelt_prefix && byte == '\\' ? TAKEN_COMMAND_BITS : 0;
        plain.has_code |= field->kind == FIELD_CODE;
        if (is_usual(field, byte) || field->kind == FIELD_VALUE)
            go_on(search, plain, &(struct meaning){1, 1, {byte}, 0, false}, SLIP_KINDS);
    }
    read_slips(search, attempt);
}

static void read_form(struct slip_search *search, const struct form *form, size_t offset,
                      unsigned allowed)
{
    struct attempt attempt = {form, offset, offset, .allowed = allowed, .odd_bits = form->bits};
    for (size_t i = 0; i < search->habits->count; i++) {
        const struct habit *habit = &search->habits->of_commands[i];
        attempt.habit |= habit->command == form->command && habit->is_everywhere &&
                                 habit->first_byte == search->job.at[offset]
                             ? habit->slips
                             : 0;
    }
    read_fields(search, &attempt);
}

/* A rare command is looked for only where its letter stands. */
static bool may_stand_at(const struct form *form, struct bytes bytes)
{
    enum { MOST_BYTES_BEFORE = 8 };
    const int letter = (uint8_t)form->command->code[form->command->code_size > 1];
    bytes = first_bytes(bytes, MOST_BYTES_BEFORE);
    return form->is_everyday || memchr(bytes.at, letter, bytes.size) ||
           memchr(bytes.at, letter ^ 0x20, bytes.size);
}

void add_near_misses(struct slip_search *search, size_t offset)
{
    const struct form *form = NULL;
    for (size_t i = 0; search->reach != ANY_SLIP && i < search->habits->count; i++) {
        const struct habit *habit = &search->habits->of_commands[i];
        form = habit->is_everywhere || search->reach == SLIPS_MADE_BEFORE
                   ? first_form(habit->command)
                   : NULL;
        for (; form; form = next_form(form))
            read_form(search, form, offset, habit->slips);
    }
    for (size_t i = 0; search->reach == ANY_SLIP && (form = form_at(i)); i++) {
        if (profile_support(search->profile, form->command) != ABSENT &&
            !command_has_functions(form->command) &&
            (form->is_everyday || !search->only_everyday) &&
            may_stand_at(form, bytes_after(search->job, offset)))
            read_form(search, form, offset, UINT_MAX);
    }
}

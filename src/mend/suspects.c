#include "mend/suspects.h"

#include "diagnose/patterns.h"
#include "mend/objections.h"
#include "mend/oddness.h"
#include "mend/spellings.h"

enum { MOST_PARTS_BACK = 48, MOST_ODD_PARTS = 8 };

static void add_at_part(struct slip_search *search, const struct part *part)
{
    enum { HEAD_BYTES = 4, TAIL_BYTES = 10, MOST_BYTES = 256 };
    const struct bytes bytes = first_bytes(bytes_after(search->job, part->offset), part->size);
    for (size_t at = 0; at < (part->is_text ? bytes.size : 1); at++) {
        const bool may_be_spelt = (part->is_explained || part->bits) && at < MOST_BYTES &&
                                  is_among("\\012/%$&#<[{^cCEeGgFfLunNA?", bytes.at[at]);
        if ((bytes.at[at] < 0x80 || is_among("\xc6\xc7\xe2\xef", bytes.at[at])) &&
            (at < HEAD_BYTES || at + TAIL_BYTES >= bytes.size || may_be_spelt))
            add_near_misses(search, part->offset + at);
    }
}

bool shows_slip(const struct entry *fault)
{
    /* A rule has found that the printer read these as they were written. */
    if (fault->level == LEVEL_CAUSE && !fault->spills &&
        find_choice("symbol-data|mid-line", fault->code) >= 0)
        return false;
    return find_choice(
               "unknown-command|bad-parameter|truncated|wrong-length|missing-nul|mid-line|"
               "unprinted|"
               "symbol-data|nothing-stored|wrong-mode|binary-as-text|no-effect|other-meaning|"
               "image-clipped|outside-area|deselected|memory-full|spelt-out",
               fault->code) >= 0;
}

bool taints_job(const struct entry *fault)
{
    return fault->spills &&
           find_choice("not-escpos|looks-like-dump|mangled-bytes", fault->code) >= 0;
}

/* A rule that reads the text can be quietened by any change to it, so that is no proof. */
static bool can_explain(const struct entry *fault, const struct candidate *candidate)
{
    if (taints_job(fault))
        return is_picture(candidate->form) ? !has_code(fault, "not-escpos")
                                           : candidate->slips == 1U << SLIP_GREEDY_ESCAPE;
    if (has_code(fault, "spelt-out"))
        return !(candidate->slips & ~AS_TEXT);
    return shows_slip(fault) || !(candidate->slips & BLIND);
}

void add_slips_near(struct slip_search *search, const struct trial *reading,
                    const struct entry *fault, const struct part *part)
{
    const struct scene scene = {search->profile, search->job, reading, fault};
    const size_t first = candidate_count(&search->candidates);
    if (!part || (fault && has_code(fault, "right-to-left")))
        return;
    /* A slip shows in its own command, or in the part or two after it. */
    const size_t index = (size_t)(part - part_at(reading, 0));
    const size_t last = MIN(index + (fault != NULL), part_count(reading) - 1);
    size_t owed = !fault || shows_slip(fault) || taints_job(fault) ? 3 + last - index : 0, odd = 0;
    for (size_t i = last + 1;
         i-- > (fault ? 0 : index - MIN(index, search->reach == SLIPS_MADE_EVERYWHERE ? 0 : 2));) {
        const struct part *each = part_at(reading, i);
        const int least_bits = i + MOST_PARTS_BACK < index ? SUSPECT_BITS
                               : each->command             ? SCRAP_BITS
                                                           : 1;
        if (fault && each->bits >= least_bits && !each->is_mended && odd++ < MOST_ODD_PARTS)
            owed = 3;
        if (owed)
            add_at_part(search, each);
        owed -= owed > 0;
    }
    size_t kept = first;
    for (size_t i = first; i < candidate_count(&search->candidates); i++) {
        struct candidate candidate = *candidate_at(&search->candidates, i);
        const int bits = objections_to(&scene, &candidate);
        candidate.bits += bits;
        candidate.least_bits += bits;
        const struct splice *splice = splice_at(&candidate.edit, 0);
        const bool touches =
            splice->offset + splice->removed + candidate.form->has_data > part->offset;
        if ((fault ? can_explain(fault, &candidate) : touches) &&
            candidate.least_bits <= search->most_bits + DOUBT_BITS * (fault != NULL))
            *candidate_at(&search->candidates, kept++) = candidate;
        else
            edit_free(&candidate.edit);
    }
    search->candidates.size = kept * sizeof(struct candidate);
}

bool is_suspect(const escpos_profile *profile, struct bytes job, const struct trial *reading,
                const struct part *part, const struct habits *habits)
{
    const struct scene scene = {profile, job, reading, NULL};
    const int bits_before = part > part_at(reading, 0) ? part[-1].bits : 0;
    if (!(habits->slips ? part->bits >= SUSPECT_BITS : is_odd_enough(bits_before, part->bits)) ||
        part->is_explained)
        return false;
    /* A command that this printer lacks drops its parameters, and that is no slip. */
    while (part > part_at(reading, 0) && !part->command && !part->is_text && part->size == 1)
        part--;
    return !part->is_on_purpose && (part->command || !command_anywhere(&scene, part));
}

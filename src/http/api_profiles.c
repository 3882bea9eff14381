#include "http/api_profiles.h"

#include "core/profile/profile.h"

static json_t *describe(const escpos_profile *profile)
{
    const struct escpos_profile_info *info = escpos_profile_info(profile);
    return json_pack("{sssssssisisi}", "name", info->name, "description", info->description,
                     "aliases", profile->aliases ? profile->aliases : "", "width_dots",
                     info->width_dots, "dots_per_metre", info->dots_per_metre, "paper_width_mm",
                     info->paper_width_mm);
}

static void describe_all(struct call *call)
{
    json_t *profiles = json_array();
    struct escpos_error error;
    for (size_t i = 0; escpos_profile_name(i); i++) {
        escpos_profile *profile = escpos_profile_builtin(escpos_profile_name(i), &error);
        if (!profile) {
            json_decref(profiles);
            send_error(call->request, HTTP_INTERNAL, "%s", error.message);
            return;
        }
        json_array_append_new(profiles, describe(profile));
        escpos_profile_free(profile);
    }
    send_json(call->request, HTTP_OK, profiles);
}

void get_profiles(struct call *call)
{
    work_aside(call, describe_all, NULL);
}

/* The wiring reader; and whatever it accepts has to give a pulse within the absolute limit. */
#include "fuzz/fuzz.h"
#include "head/energy.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct buffer text = copy_of(data, size);
    struct escpos_error error;
    struct wiring wiring;
    if (wiring_parse(buffer_string(&text), "fuzz.ini", &wiring, &error) &&
        wiring_check(&wiring, "fuzz.ini", &error)) {
        const struct pulse pulse = plan_pulse(&wiring, (struct pulse_request){64, 1000, -20, 1e9});
        if (pulse.width_ns > pulse.limit_ns || pulse.width_ns > 2500000)
            abort();
    }
    buffer_free(&text);
    return 0;
}

/* replay PRESET VOLTS STROBE_LINES reads lines of "TIME_NS PINS" and writes the paper as a PBM.
 * It exits 1, saying why, if the waveform breaks a limit. */
#include "head/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    struct model *model = model_new(strcmp(argv[1], "ltp02") == 0, strtod(argv[2], NULL),
                                    (int)strtol(argv[3], NULL, 10));
    for (char line[64], *rest = NULL; fgets(line, sizeof line, stdin);) {
        const uint64_t time_ns = strtoull(line, &rest, 10);
        model_set_pins(model, time_ns, (uint32_t)strtoul(rest, NULL, 10));
    }
    model_expect_off(model);
    printf("P4\n%d %d\n", MODEL_DOTS, model_rows(model));
    for (int dot = 0, byte = 0; dot < model_rows(model) * MODEL_DOTS; dot++) {
        byte = (byte << 1 | model_dot(model, dot % MODEL_DOTS, dot / MODEL_DOTS)) & 0xff;
        if (dot % 8 == 7)
            putchar(byte);
    }
    const bool broken = model->violation != NULL;
    if (broken)
        fprintf(stderr, "%s\n", model->violation);
    free(model);
    return broken;
}

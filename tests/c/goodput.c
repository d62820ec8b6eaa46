/* Prints the percent of the line that arrives as messages between two C ends, and fails if a target is missed. */
#include "support/check.h"
#include "support/pair.h"

#include <limits.h>

enum { SECONDS = 60 };

static const struct {
    const char *name;
    noise noise;
    int target; /* For 32-byte messages in full duplex. The same is asked of 64-byte ones. */
} lines[] = {
    {"clean", {.flips = 0}, 78},
    {"1e-4", {.flips = 1e-4}, 71},
    {"1e-3", {.flips = 1e-3}, 64},
    {"3e-3", {.flips = 3e-3}, 51},
    {"1e-2", {.flips = 1e-2}, 29},
    {"slips", {.slips = 1e-3}, 63},
    {"bursts", {.bursts = 1.0 / 2000}, 65},
};

static double measure(line line, int length)
{
    static pair pair;
    pair_init(&pair, line, 1);
    pair_connect(&pair);
    pair.a->length = length;
    pair.b->length = length;
    pair.a->to_send = LONG_MAX;
    long start = pair.steps;
    pair_run(&pair, SECONDS);
    return 100.0 * (double)pair.b->received * length / (double)(pair.steps - start);
}

/* Returns whether every target is reached. */
static bool print_row(int length, bool is_shared)
{
    bool reaches_targets = true;
    printf("%3d bytes, %s duplex", length, is_shared ? "half" : "full");
    for (size_t index = 0; index < COUNT_OF(lines); index++) {
        double percent = measure((line){.noise = lines[index].noise, .is_shared = is_shared}, length);
        reaches_targets &= percent >= lines[index].target;
        printf("%8.1f", percent);
    }

    printf("\n");
    return reaches_targets;
}

int main(void)
{
    printf("%22s", "");
    for (size_t index = 0; index < COUNT_OF(lines); index++) {
        printf("%8s", lines[index].name);
    }

    printf("\n");
    bool short_messages_reach_targets = print_row(32, false);
    bool longer_messages_reach_targets = print_row(64, false);
    print_row(128, false);
    print_row(32, true);
    fflush(stdout);
    CHECK(short_messages_reach_targets && longer_messages_reach_targets);
    return 0;
}

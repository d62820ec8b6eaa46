/* Five seconds after a step in noise or delay, the rate must be within a fifth of what a cold start on that line has.
 */
#include "support/check.h"
#include "support/pair.h"

#include <limits.h>

enum { BAUD_RATE = 9600, MESSAGE_LENGTH = 32, SECONDS_BEFORE = 30, SECONDS_TO_SETTLE = 5, SECONDS_MEASURED = 10 };

/* One run has too few packets to compare. */
enum { RUNS = 16 };

static const struct {
    const char *name;
    noise noise;
    uint32_t delay_ms;
} states[] = {
    {"clean", {.flips = 0}, 20},
    {"1e-3", {.flips = 1e-3}, 20},
    {"2e-2", {.flips = 2e-2}, 20},
    {"UART 3e-3", {.flips = 3e-3, .flips_framing = true}, 20},
    {"500 ms", {.flips = 0}, 500},
    {"1e-3, 500 ms", {.flips = 1e-3}, 500},
    {"2e-2, 500 ms", {.flips = 2e-2}, 500},
};

static pair p;

static void start_on(size_t state, bool is_shared, uint32_t seed)
{
    line line = {.baud_rate = BAUD_RATE, .is_shared = is_shared};
    line.noise = states[state].noise;
    line.delay_ms = states[state].delay_ms;
    pair_init(&p, line, seed);
    pair_connect(&p);
    p.a->length = MESSAGE_LENGTH;
    p.b->length = MESSAGE_LENGTH;
    (seed % 2 == 0 ? p.a : p.b)->to_send = LONG_MAX;
}

static long messages_once_settled(void)
{
    pair_run(&p, SECONDS_TO_SETTLE);
    long before = p.a->received + p.b->received;
    pair_run(&p, SECONDS_MEASURED);
    return p.a->received + p.b->received - before;
}

static long messages_after_cold_start(size_t state, bool is_shared)
{
    long count = 0;
    for (uint32_t seed = 0; seed < RUNS; seed++) {
        start_on(state, is_shared, seed);
        count += messages_once_settled();
    }

    return count;
}

static long messages_after_step(size_t from, size_t to, bool is_shared)
{
    long count = 0;
    for (uint32_t seed = 0; seed < RUNS; seed++) {
        start_on(from, is_shared, seed);
        pair_run(&p, SECONDS_BEFORE);
        pair_change(&p, states[to].noise, states[to].delay_ms);
        count += messages_once_settled();
    }

    return count;
}

static bool is_one_step(size_t from, size_t to)
{
    bool noise_changes = states[from].noise.flips != states[to].noise.flips;
    bool delay_changes = states[from].delay_ms != states[to].delay_ms;
    return noise_changes != delay_changes;
}

/* Prints the percent of a cold start's rate after a step from each other state, and returns the least. */
static long print_row(size_t to, bool is_shared)
{
    long cold = messages_after_cold_start(to, is_shared);
    long least = LONG_MAX;
    printf("  %s duplex, to %-13s", is_shared ? "half" : "full", states[to].name);
    for (size_t from = 0; from < COUNT_OF(states); from++) {
        if (!is_one_step(from, to)) {
            printf("%5s", "");
            continue;
        }

        long percent = 100 * messages_after_step(from, to, is_shared) / cold;
        least = percent < least ? percent : least;
        printf("%5ld", percent);
    }

    printf("\n");
    return least;
}

/* On a shared wire at 2e-2, half the turns are lost, and each loss costs a wait as long as the old round trip. */
static long least_shared_percent(size_t state)
{
    return states[state].noise.flips > 1e-2 ? 70 : 80;
}

int main(void)
{
    bool has_recovered = true;
    for (size_t to = 0; to < COUNT_OF(states); to++) {
        has_recovered &= print_row(to, false) >= 80;
        has_recovered &= print_row(to, true) >= least_shared_percent(to);
    }

    fflush(stdout);
    CHECK(has_recovered);
    return 0;
}

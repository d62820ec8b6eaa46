/* A link with nothing to carry: its keep-alive, and a device that sleeps. */
#include "support/check.h"
#include "support/pair.h"

#include <limits.h>

enum { READING_LENGTH = 8 };

static pair p;

static void connect_with(line line, uint16_t keep_alive_of_a, uint16_t keep_alive_of_b, uint16_t timeout_seconds)
{
    pair_init(&p, line, 1);
    p.a->config.keep_alive_seconds = keep_alive_of_a;
    p.b->config.keep_alive_seconds = keep_alive_of_b;
    for (side *side = p.sides; side < p.sides + 2; side++) {
        side->sleeps = true;
        side->program.length = READING_LENGTH;
        side->program.config.timeout_seconds = timeout_seconds;
        program_boot(&side->program);
    }

    pair_connect(&p);
    pair_run(&p, 20);
}

static bool both_are_up(void)
{
    return program_is_up(p.a) && program_is_up(p.b);
}

/* Returns the percent of an hour for which `a` sends. */
static double print_airtime(const char *name)
{
    long bytes = p.sides[0].bytes_sent;
    long steps = p.steps;
    pair_run(&p, 3600);
    double percent = 100.0 * (double)(p.sides[0].bytes_sent - bytes) / (double)(p.steps - steps);
    printf("    %-32s %5.2f%% of the air at 1,200 baud\n", name, percent);
    return percent;
}

static void the_keep_alive_sets_the_idle_airtime(void)
{
    const line slow = {.baud_rate = 1200};
    const line shared = {.baud_rate = 1200, .is_shared = true};
    connect_with(slow, 0, 0, 0);
    CHECK(print_airtime("the default") < 40 && both_are_up());
    connect_with(slow, 60, 60, 0);
    CHECK(print_airtime("60 s") < 1 && both_are_up());
    connect_with(slow, HL_NEVER, HL_NEVER, 0);
    CHECK(print_airtime("never") == 0 && both_are_up());
    connect_with(shared, 0, 0, 0);
    CHECK(print_airtime("a primary, the default") < 50 && both_are_up());
    connect_with(shared, 60, 60, 120);
    CHECK(print_airtime("a primary, 60 s") < 1 && both_are_up());

    connect_with(slow, 60, 60, 0);
    pair_set_cut(&p, true);
    program_reconnect(p.a);
    p.sides[0].wakes_at = 0;
    CHECK(print_airtime("60 s, with no peer") < 5);
}

static void the_two_ends_may_differ(void)
{
    static const uint16_t keep_alives[] = {0, 1, 100, 65000, HL_NEVER};
    for (size_t index = 0; index < 2 * COUNT_OF(keep_alives) * COUNT_OF(keep_alives); index++) {
        line line = {.baud_rate = 9600, .noise.flips = 1e-3, .is_shared = index % 2 == 1};
        size_t choice = index / 2;
        connect_with(line, keep_alives[choice / COUNT_OF(keep_alives)], keep_alives[choice % COUNT_OF(keep_alives)], 0);
        pair_run(&p, 150);
        pair_deliver(&p, 0, 1);
        pair_run(&p, 50);
        pair_deliver(&p, 1, 0);
        CHECK(both_are_up());
    }
}

static void a_primary_with_no_keep_alive_and_no_timeout_polls_once_a_minute(void)
{
    connect_with((line){.baud_rate = 9600, .is_shared = true}, HL_NEVER, HL_NEVER, HL_NEVER);
    p.b->to_send++;
    RUN_UNTIL(&p, p.a->received == 1, 60);
}

static void a_dead_peer_is_noticed_a_timeout_after_the_next_probe_or_message(void)
{
    connect_with((line){.baud_rate = 9600}, 600, HL_NEVER, 0);
    pair_deliver(&p, 1, 0);
    pair_set_cut(&p, true);
    pair_run(&p, 600 + 30);
    CHECK(both_are_up());
    RUN_UNTIL(&p, hl_state(&p.a->link) == HL_TIMED_OUT, 5);

    pair_run(&p, 1000);
    CHECK(program_is_up(p.b));
    p.b->to_send++;
    pair_run(&p, 30);
    CHECK(program_is_up(p.b));
    RUN_UNTIL(&p, hl_state(&p.b->link) == HL_TIMED_OUT, 5);
    CHECK(hl_idle_ms(&p.b->link, 0) == HL_FOREVER);
}

static void a_device_sleeps_for_ten_minutes_between_readings(void)
{
    connect_with((line){.baud_rate = 9600, .noise.flips = 1e-3}, HL_NEVER, HL_NEVER, 0);
    side *device = &p.sides[1];
    for (int reading = 0; reading < 12; reading++) {
        pair_deliver(&p, 0, 1);
        pair_run(&p, 1);
        CHECK(hl_idle_ms(&p.b->link, device->clock_at_start + p.ms) == HL_FOREVER);

        long steps_awake = device->steps_awake;
        pair_run(&p, 599);
        CHECK(device->steps_awake == steps_awake && both_are_up());
    }

    /* The bytes that wake a device are often lost. */
    p.a->to_send++;
    pair_set_cut(&p, true);
    pair_run(&p, 0.005);
    pair_set_cut(&p, false);
    RUN_UNTIL(&p, p.b->received == 1, 1);
}

static long bytes_sent_in_a_run(uint32_t seed, bool sleeps)
{
    pair_init(&p, (line){.baud_rate = 9600, .noise.flips = 3e-3, .is_shared = seed % 2 == 1}, seed);
    for (side *side = p.sides; side < p.sides + 2; side++) {
        side->sleeps = sleeps;
        side->program.config.keep_alive_seconds = (uint16_t)(seed / 2 * 3);
        program_boot(&side->program);
    }

    pair_connect(&p);
    pair_deliver(&p, 20, 20);
    pair_run(&p, 30);
    pair_set_cut(&p, true);
    RUN_UNTIL(&p, !program_is_up(p.a) && !program_is_up(p.b), 90);
    return p.sides[0].bytes_sent + p.sides[1].bytes_sent;
}

static void an_end_that_sleeps_as_long_as_it_may_does_the_same_as_one_that_never_does(void)
{
    for (uint32_t seed = 0; seed < 10; seed++) {
        long bytes = bytes_sent_in_a_run(seed, false);
        long steps = p.steps;
        CHECK(bytes_sent_in_a_run(seed, true) == bytes && p.steps == steps);
        CHECK(p.sides[0].steps_awake < steps / 2);
    }
}

int main(void)
{
    RUN(the_keep_alive_sets_the_idle_airtime);
    RUN(the_two_ends_may_differ);
    RUN(a_primary_with_no_keep_alive_and_no_timeout_polls_once_a_minute);
    RUN(a_dead_peer_is_noticed_a_timeout_after_the_next_probe_or_message);
    RUN(a_device_sleeps_for_ten_minutes_between_readings);
    RUN(an_end_that_sleeps_as_long_as_it_may_does_the_same_as_one_that_never_does);
    return 0;
}

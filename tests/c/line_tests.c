/* Lines that each need one particular rule. envelope_tests.c mixes them at random. */
#include "support/check.h"
#include "support/pair.h"

#include <limits.h>

enum { MESSAGE_LENGTH = 32 };

static pair p;

static void start_sending(line line, uint32_t seed)
{
    pair_init(&p, line, seed);
    pair_connect(&p);
    p.a->length = MESSAGE_LENGTH;
    p.b->length = MESSAGE_LENGTH;
    (seed % 2 == 0 ? p.a : p.b)->to_send = LONG_MAX;
}

/* Checks the percent of the port's rate that arrives as messages, with each end in turn as the sender. */
static void check_share(line line, double seconds, double least_percent)
{
    for (uint32_t seed = 0; seed < 2; seed++) {
        start_sending(line, seed);
        long start = p.steps;
        pair_run(&p, seconds);
        double percent = 100.0 * (double)(p.a->received + p.b->received) * MESSAGE_LENGTH / (double)(p.steps - start);
        CHECK(program_is_up(p.a) && program_is_up(p.b));
        CHECK(percent >= least_percent);
    }
}

static void a_slow_shared_wire_works_at_any_delay(void)
{
    for (uint32_t delay_ms = 100; delay_ms <= 1000; delay_ms += 45) {
        check_share((line){.baud_rate = 2400, .delay_ms = delay_ms, .is_shared = true}, 60, 20);
    }
}

static void a_radio_that_is_slower_than_its_port_works(void)
{
    check_share((line){.baud_rate = 9600, .is_shared = true, .modem = {512, true}}, 120, 9);
}

static void a_driver_that_stays_on_garbles_nothing(void)
{
    static const uint32_t baud_rates[] = {9600, 19200, 115200, 1000000};
    for (size_t index = 0; index < COUNT_OF(baud_rates); index++) {
        start_sending((line){.baud_rate = baud_rates[index], .delay_ms = 1, .is_shared = true, .driver_hold_ms = 2}, 1);
        p.sides[0].wire.delay = 0;
        p.sides[1].wire.delay = 0;
        pair_run(&p, 1);
        p.collisions = 0;
        pair_run(&p, 3);
        CHECK(p.collisions == 0 && p.a->received > 50);
    }
}

static void noise_that_starts_at_once_does_not_end_a_slow_connection(void)
{
    for (uint32_t seed = 0; seed < 20; seed++) {
        start_sending((line){.baud_rate = 2400}, seed);
        pair_run(&p, 100);
        pair_change(&p, (noise){.flips = 2e-2}, 5);
        pair_deliver(&p, 20, 20);
    }
}

static void packets_shrink_to_fit_a_modem_or_a_queue(void)
{
    check_share((line){.baud_rate = 9600, .modem = {128, false}}, 60, 2.5);
    check_share((line){.baud_rate = 9600, .modem = {64, false}}, 60, 1.5);
    check_share((line){.reader_period_ms = {10, 10}}, 10, 5);
}

static void bursts_from_the_mains_are_mended(void)
{
    check_share((line){.noise.has_mains_bursts = true}, 10, 45);
}

static void an_end_that_waits_for_a_day_beside_its_noisy_echo_blames_nothing(void)
{
    static wire echo;
    hl_link link;
    wire_init(&echo, (noise){.flips = 2e-2, .slips = 3e-3}, 9600, 0, 1);
    hl_init(&link, &(hl_config){.baud_rate = 9600, .mode = HL_PRIMARY});
    for (uint32_t now_ms = 0; now_ms < 24 * 3600 * 1000; now_ms += 1 + hl_idle_ms(&link, now_ms)) {
        uint8_t arrived[MOST_ARRIVALS];
        int count = wire_step(&echo, hl_output(&link, now_ms), arrived);
        for (int index = 0; index < count; index++) {
            hl_input(&link, arrived[index], now_ms);
        }

        CHECK(hl_state(&link) == HL_CONNECTING);
    }
}

static void the_slowest_shared_wire_survives_an_outage(void)
{
    for (uint32_t seed = 0; seed < 20; seed++) {
        start_sending((line){.baud_rate = 300, .is_shared = true}, seed);
        pair_run(&p, 20 + seed * 0.7);
        pair_set_cut(&p, true);
        pair_run(&p, 28);
        pair_set_cut(&p, false);
        pair_deliver(&p, 2, 2);
    }
}

int main(void)
{
    RUN(a_slow_shared_wire_works_at_any_delay);
    RUN(a_radio_that_is_slower_than_its_port_works);
    RUN(a_driver_that_stays_on_garbles_nothing);
    RUN(noise_that_starts_at_once_does_not_end_a_slow_connection);
    RUN(packets_shrink_to_fit_a_modem_or_a_queue);
    RUN(bursts_from_the_mains_are_mended);
    RUN(an_end_that_waits_for_a_day_beside_its_noisy_echo_blames_nothing);
    RUN(the_slowest_shared_wire_survives_an_outage);
    return 0;
}

/* How a connection between two C ends starts, lasts and ends. */
#include "support/check.h"
#include "support/pair.h"

#include <limits.h>
#include <string.h>

static pair p;

static const line clean = {.noise.flips = 0};

static void connect_on(line line, uint32_t seed)
{
    pair_init(&p, line, seed);
    pair_connect(&p);
}

/* Noisy lines, by turns in full duplex, shared, and shared with an echo. */
static line varied_line(uint32_t seed)
{
    return (line){.noise.flips = 2e-3, .is_shared = seed % 3 != 0, .has_echo = seed % 3 == 2};
}

static hl_status receive_one(program *program)
{
    uint8_t message[HL_MAX_MESSAGE];
    size_t length = 0;
    return hl_receive(&program->link, message, sizeof message, &length);
}

static bool both_are(hl_status status)
{
    return hl_state(&p.a->link) == status && hl_state(&p.b->link) == status;
}

static void every_call_says_connecting_until_a_peer_answers(void)
{
    pair_init(&p, clean, 1);
    pair_set_cut(&p, true);
    pair_run(&p, 100);
    CHECK(both_are(HL_CONNECTING));
    CHECK(hl_send(&p.a->link, "x", 1) == HL_CONNECTING);
    CHECK(receive_one(p.a) == HL_CONNECTING);
    CHECK(hl_flush(&p.a->link) == HL_CONNECTING);
    CHECK(hl_complete(&p.a->link) == HL_CONNECTING);
    CHECK(hl_max_message(&p.a->link) == 0);
    pair_set_cut(&p, false);
    RUN_UNTIL(&p, both_are(HL_OK), 2);
}

static void a_restart_is_reported_after_the_whole_messages(void)
{
    for (uint32_t seed = 0; seed < 30; seed++) {
        connect_on(varied_line(seed), seed);
        program *restarting = seed % 2 == 0 ? p.a : p.b;
        program *staying = seed % 2 == 0 ? p.b : p.a;
        restarting->to_send = LONG_MAX;
        staying->to_send = LONG_MAX;
        pair_run(&p, 0.3 + seed * 0.01);
        staying->is_reading = false;
        pair_run(&p, 0.05);

        long confirmed = restarting->sent - (long)hl_unconfirmed(&restarting->link);
        long received = restarting->received;
        program_boot(restarting);
        RUN_UNTIL(&p, !program_is_up(staying), 10);
        pair_run(&p, 1);
        CHECK(hl_state(&restarting->link) == HL_CONNECTING);
        CHECK(hl_send(&staying->link, "x", 1) == HL_PEER_RESTARTED);
        CHECK(hl_flush(&staying->link) == HL_PEER_RESTARTED);
        CHECK(staying->sent - (long)hl_unconfirmed(&staying->link) <= received);

        staying->is_reading = true;
        program_run(staying);
        CHECK(staying->received >= confirmed);
        CHECK(receive_one(staying) == HL_PEER_RESTARTED);

        program_reconnect(staying);
        pair_connect(&p);
        pair_deliver(&p, 20, 20);
    }
}

static void an_outage_just_under_the_timeout_loses_nothing(void)
{
    for (uint32_t seed = 0; seed < 6; seed++) {
        connect_on(varied_line(seed), seed);
        p.a->to_send = seed < 3 ? LONG_MAX : 0;
        pair_run(&p, 1.9);
        pair_set_cut(&p, true);
        pair_run(&p, 29.9);
        pair_set_cut(&p, false);
        pair_deliver(&p, 20, 20);
    }
}

static void connect_with_timeout(line line, uint16_t seconds)
{
    pair_init(&p, line, 1);
    p.a->config.timeout_seconds = seconds;
    p.b->config.timeout_seconds = seconds;
    program_boot(p.a);
    program_boot(p.b);
    pair_connect(&p);
}

static void an_idle_link_stays_up_and_notices_a_dead_peer(void)
{
    for (uint32_t seed = 0; seed < 3; seed++) {
        connect_with_timeout(varied_line(seed), 1);
        pair_run(&p, 70);
        CHECK(both_are(HL_OK));
        pair_set_cut(&p, true);
        RUN_UNTIL(&p, both_are(HL_TIMED_OUT), 1 + 4);
    }
}

static void the_timeout_holds_on_the_slowest_lines(void)
{
    static const struct {
        uint32_t baud_rate;
        int most_seconds_late[2]; /* In full duplex, and on a shared wire. */
    } cases[] = {{300, {27, 70}}, {1200, {10, 20}}, {9600, {5, 10}}};
    enum { TIMEOUT = 300, RUNS = 30 };

    for (uint32_t run = 0; run < RUNS; run++) {
        size_t index = run % COUNT_OF(cases);
        connect_with_timeout((line){.baud_rate = cases[index].baud_rate, .is_shared = run % 2 == 1}, TIMEOUT);
        pair_run(&p, 10 + run * 0.7);
        pair_set_cut(&p, true);
        pair_run(&p, TIMEOUT - 0.1);
        pair_set_cut(&p, false);
        pair_deliver(&p, 2, 2);

        pair_set_cut(&p, true);
        RUN_UNTIL(&p, both_are(HL_TIMED_OUT), TIMEOUT + cases[index].most_seconds_late[run % 2]);
    }
}

static void a_long_run_of_packets_on_a_slow_line_is_not_taken_for_silence(void)
{
    for (long count = 10; count <= 80; count += 5) {
        connect_on((line){.baud_rate = count % 2 == 0 ? 300 : 600}, 1);
        p.a->length = HL_MAX_MESSAGE;
        p.b->length = HL_MAX_MESSAGE;
        pair_deliver(&p, count, 0);
        pair_run(&p, 5);
        CHECK(both_are(HL_OK));
    }
}

static void a_link_that_never_times_out_resumes_after_an_hour(void)
{
    for (int is_shared = 0; is_shared < 2; is_shared++) {
        connect_with_timeout((line){.baud_rate = 1200, .is_shared = is_shared}, HL_NEVER);
        p.a->to_send = LONG_MAX;
        pair_run(&p, 10);
        pair_set_cut(&p, true);
        pair_run(&p, 3600);
        pair_set_cut(&p, false);
        pair_deliver(&p, 5, 5);
    }
}

static void ends_on_a_slow_shared_wire_with_full_ports_do_not_collide_for_ever(void)
{
    static const uint32_t baud_rates[] = {300, 600, 1200, 2400};
    for (uint32_t seed = 0; seed < 40; seed++) {
        line line = {.is_shared = true, .port_length = LONGEST_PORT - 1};
        line.baud_rate = baud_rates[seed % COUNT_OF(baud_rates)];
        line.delay_ms = 100 + 10 * seed;
        pair_init(&p, line, seed);
        RUN_UNTIL(&p, both_are(HL_OK), 60);
        pair_run(&p, 10);

        program_boot(p.a);
        RUN_UNTIL(&p, hl_state(&p.b->link) == HL_PEER_RESTARTED, 60);
        program_reconnect(p.b);
        RUN_UNTIL(&p, both_are(HL_OK), 60);
        pair_deliver(&p, 2, 2);
    }
}

static void completing_ends_one_direction_and_closing_ends_both(void)
{
    for (uint32_t seed = 0; seed < 6; seed++) {
        connect_on(varied_line(seed), seed);
        program *first = seed % 2 == 0 ? p.a : p.b;
        program *second = seed % 2 == 0 ? p.b : p.a;
        first->to_send = 50;
        RUN_UNTIL(&p, first->sent == 50, 60);
        RUN_UNTIL(&p, hl_complete(&first->link) == HL_OK, 60);
        CHECK(second->received == 50);
        CHECK(receive_one(second) == HL_END);
        CHECK(hl_send(&first->link, "x", 1) == HL_END);

        second->to_send = 50;
        RUN_UNTIL(&p, program_has_delivered(second), 60);
        RUN_UNTIL(&p, hl_close(&first->link) == HL_OK, 5);
        pair_run(&p, 0.1);
        CHECK(hl_state(&first->link) == HL_CLOSED);
        CHECK(hl_state(&second->link) == HL_PEER_CLOSED);
        CHECK(receive_one(second) == HL_PEER_CLOSED);
        CHECK(hl_flush(&second->link) == HL_OK);
        CHECK(receive_one(first) == HL_CLOSED);
    }
}

static void a_program_that_reads_late_gets_the_message_then_the_end_then_the_close(void)
{
    connect_on(clean, 1);
    p.b->is_reading = false;
    CHECK(hl_send(&p.a->link, "x", 1) == HL_OK);
    RUN_UNTIL(&p, hl_complete(&p.a->link) == HL_OK, 1);
    hl_close(&p.a->link);
    RUN_UNTIL(&p, !program_is_up(p.b), 1);

    CHECK(receive_one(p.b) == HL_OK);
    CHECK(receive_one(p.b) == HL_END);
    CHECK(receive_one(p.b) == HL_PEER_CLOSED);
    CHECK(hl_complete(&p.b->link) == HL_PEER_CLOSED);
}

static void a_close_that_never_gets_a_turn_ends_at_the_timeout(void)
{
    connect_with_timeout((line){.is_shared = true}, 1);
    pair_set_cut(&p, true);
    pair_run(&p, 0.5);
    CHECK(hl_close(&p.b->link) == HL_WAIT);
    RUN_UNTIL(&p, hl_close(&p.b->link) == HL_OK, 1 + 4);
    CHECK(hl_state(&p.b->link) == HL_CLOSED);
}

static void ends_in_the_wrong_modes_both_say_so(void)
{
    static const hl_mode modes[][2] = {
        {HL_PRIMARY, HL_PRIMARY},
        {HL_SECONDARY, HL_SECONDARY},
        {HL_FULL_DUPLEX, HL_PRIMARY},
        {HL_SECONDARY, HL_FULL_DUPLEX},
    };
    for (size_t index = 0; index < COUNT_OF(modes); index++) {
        pair_init(&p, clean, 1);
        p.a->config.mode = modes[index][0];
        p.b->config.mode = modes[index][1];
        program_boot(p.a);
        program_boot(p.b);
        RUN_UNTIL(&p, both_are(HL_WRONG_MODE), 5);
    }
}

static int swallow_xon_and_xoff(int byte)
{
    return byte == 0x11 || byte == 0x13 ? NO_BYTE : byte;
}

static int translate_newlines(int byte)
{
    return byte == '\r' ? '\n' : byte;
}

static int keep_seven_bits(int byte)
{
    return byte & 0x7F;
}

static void a_line_that_spoils_bytes_is_named_and_never_connects(void)
{
    int (*const spoilers[])(int) = {swallow_xon_and_xoff, translate_newlines, keep_seven_bits};
    for (size_t index = 0; index < COUNT_OF(spoilers); index++) {
        pair_init(&p, clean, 1);
        p.sides[0].wire.noise.spoil = spoilers[index];
        RUN_UNTIL(&p, both_are(HL_LINE_SPOILS_BYTES), 10);
        CHECK(!p.a->link.peer.is_connected && !p.b->link.peer.is_connected);
    }
}

static void a_line_that_swallows_bytes_both_ways_is_named(void)
{
    for (uint32_t seed = 0; seed < 30; seed++) {
        pair_init(&p, (line){.is_shared = seed % 2 == 1}, seed);
        p.sides[0].wire.noise.spoil = swallow_xon_and_xoff;
        p.sides[1].wire.noise.spoil = swallow_xon_and_xoff;
        pair_set_cut(&p, true);
        pair_run(&p, seed * 0.37);
        pair_set_cut(&p, false);
        RUN_UNTIL(&p, hl_state(&p.a->link) == HL_LINE_SPOILS_BYTES || hl_state(&p.b->link) == HL_LINE_SPOILS_BYTES, 40);
    }
}

/* As a terminal server does with its escape sequence. */
static int swallow_second_tilde(int byte)
{
    static int previous;
    bool is_second = byte == '~' && previous == '~';
    previous = byte;
    return is_second ? NO_BYTE : byte;
}

/* Has `a` send a message of which the line swallows a byte. */
static void stall_data(uint32_t seed)
{
    connect_on((line){.is_shared = seed % 2 == 1}, seed);
    p.b->is_reading = false;
    p.sides[0].wire.noise.spoil = swallow_second_tilde;
    CHECK(hl_send(&p.a->link, "~~", 2) == HL_OK);
}

static void data_that_never_gets_through_times_out_although_the_peer_answers(void)
{
    for (uint32_t seed = 0; seed < 4; seed++) {
        stall_data(seed);
        RUN_UNTIL(&p, hl_flush(&p.a->link) == HL_TIMED_OUT, 30 + 5);
        CHECK(hl_unconfirmed(&p.a->link) == 1);
        RUN_UNTIL(&p, hl_state(&p.b->link) == HL_PEER_CLOSED, 2);

        stall_data(seed);
        pair_run(&p, 29.9);
        p.sides[0].wire.noise.spoil = NULL;
        RUN_UNTIL(&p, hl_flush(&p.a->link) == HL_OK, 5);
    }
}

static void two_devices_with_equal_or_close_boot_ids_connect(void)
{
    for (uint32_t seed = 0; seed < 48; seed++) {
        pair_init(&p, varied_line(seed), seed);
        p.a->config.boot_id = seed / 3 % 4;
        p.b->config.boot_id = seed / 3 / 4;
        program_boot(p.a);
        program_boot(p.b);
        RUN_UNTIL(&p, both_are(HL_OK), 10);
        pair_deliver(&p, 10, 10);
    }
}

/* As a board does: its clock starts again too, so it chooses the same ids as the last time. */
static void reset(side *side)
{
    side->clock_at_start = 0U - p.ms;
    side->program.config.boot_id = 0;
    program_boot(&side->program);
}

static void two_devices_with_equal_settings_connect_at_once(void)
{
    for (uint32_t seed = 0; seed < 40; seed++) {
        pair_init(&p, clean, seed);
        reset(&p.sides[0]);
        pair_set_cut(&p, true);
        pair_run(&p, 0.001 * seed * seed);
        reset(&p.sides[1]);
        pair_set_cut(&p, false);
        RUN_UNTIL(&p, both_are(HL_OK), 1);
        pair_deliver(&p, 10, 10);
    }
}

static void step_and_reconnect(void)
{
    pair_step(&p);
    for (side *side = p.sides; side < p.sides + 2; side++) {
        if (HL_IS_FAILURE(hl_state(&side->program.link))) {
            program_reconnect(&side->program);
        }
    }
}

/* The programs check that each connection carries its messages once each, in order, and from the first. */
static void every_restart_is_noticed_without_a_boot_id(void)
{
    uint64_t random = 1;
    for (uint32_t seed = 0; seed < 90; seed++) {
        pair_init(&p, varied_line(seed), seed);
        reset(&p.sides[0]);
        pair_run(&p, 0.002);
        reset(&p.sides[1]);
        p.a->to_send = seed % 5 == 0 ? LONG_MAX : 3;
        p.b->to_send = p.a->to_send;
        for (int round = 0; round < 4; round++) {
            /* The first restart may come in the middle of the handshake. */
            for (uint32_t steps = random_next(&random) % (seed % 2 == 0 ? 600 : 6000); steps > 0; steps--) {
                step_and_reconnect();
            }

            reset(&p.sides[random_next(&random) % 2]);
            double deadline = pair_seconds(&p) + 6;
            while (p.a->received < 3 || p.b->received < 3) {
                CHECK(pair_seconds(&p) < deadline);
                step_and_reconnect();
            }
        }
    }
}

static void an_end_never_connects_to_its_own_echo(void)
{
    for (uint32_t seed = 0; seed < 3; seed++) {
        line line = varied_line(seed);
        line.has_echo = true;
        pair_init(&p, line, seed);
        pair_set_cut(&p, true);
        p.sides[0].echo.delay = 4000; /* Several hellos are then on their way at once. */
        pair_run(&p, 20);
        CHECK(both_are(HL_CONNECTING));
    }
}

static int compare_ids(const void *id, const void *other)
{
    return memcmp(id, other, HL_ID_LENGTH);
}

static void a_boot_counter_never_repeats_an_id_across_reconnections(void)
{
    enum { BOOTS = 1000, CONNECTIONS = 10 };
    static uint8_t ids[BOOTS * CONNECTIONS][HL_ID_LENGTH];
    static const uint8_t zero[HL_ID_LENGTH];
    hl_link link;
    for (uint32_t boot = 0; boot < BOOTS; boot++) {
        hl_init(&link, &(hl_config){.baud_rate = 9600, .boot_id = boot - 1});
        for (uint32_t connection = 0; connection < CONNECTIONS; connection++) {
            memcpy(ids[boot * CONNECTIONS + connection], link.settings.id, HL_ID_LENGTH);
            hl_reconnect(&link);
        }
    }

    qsort(ids, COUNT_OF(ids), HL_ID_LENGTH, compare_ids);
    CHECK(compare_ids(ids[0], zero) != 0);
    for (size_t index = 1; index < COUNT_OF(ids); index++) {
        CHECK(compare_ids(ids[index - 1], ids[index]) != 0);
    }
}

int main(void)
{
    RUN(every_call_says_connecting_until_a_peer_answers);
    RUN(a_restart_is_reported_after_the_whole_messages);
    RUN(an_outage_just_under_the_timeout_loses_nothing);
    RUN(an_idle_link_stays_up_and_notices_a_dead_peer);
    RUN(the_timeout_holds_on_the_slowest_lines);
    RUN(a_long_run_of_packets_on_a_slow_line_is_not_taken_for_silence);
    RUN(a_link_that_never_times_out_resumes_after_an_hour);
    RUN(ends_on_a_slow_shared_wire_with_full_ports_do_not_collide_for_ever);
    RUN(completing_ends_one_direction_and_closing_ends_both);
    RUN(a_program_that_reads_late_gets_the_message_then_the_end_then_the_close);
    RUN(a_close_that_never_gets_a_turn_ends_at_the_timeout);
    RUN(ends_in_the_wrong_modes_both_say_so);
    RUN(a_line_that_spoils_bytes_is_named_and_never_connects);
    RUN(a_line_that_swallows_bytes_both_ways_is_named);
    RUN(data_that_never_gets_through_times_out_although_the_peer_answers);
    RUN(two_devices_with_equal_or_close_boot_ids_connect);
    RUN(two_devices_with_equal_settings_connect_at_once);
    RUN(every_restart_is_noticed_without_a_boot_id);
    RUN(an_end_never_connects_to_its_own_echo);
    RUN(a_boot_counter_never_repeats_an_id_across_reconnections);
    return 0;
}

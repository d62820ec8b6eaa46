/* Messages between two C ends, on every kind of line. */
#include "support/check.h"
#include "support/pair.h"

#include <limits.h>
#include <string.h>

static pair p;

static const noise noises[] = {
    {.flips = 0},    {.flips = 1e-3},  {.flips = 1e-2},
    {.slips = 3e-3}, {.bursts = 2e-3}, {.flips = 1e-3, .slips = 1e-3, .bursts = 1e-3, .strays = 1e-2},
};

static const line duplexes[] = {{.is_shared = false}, {.is_shared = true}, {.is_shared = true, .has_echo = true}};

static void connect_on(line line, uint32_t seed)
{
    pair_init(&p, line, seed);
    pair_connect(&p);
}

static void messages_cross_both_ways_on_every_line(void)
{
    uint32_t seed = 0;
    for (size_t noise = 0; noise < COUNT_OF(noises); noise++) {
        for (size_t duplex = 0; duplex < COUNT_OF(duplexes); duplex++) {
            line line = duplexes[duplex];
            line.noise = noises[noise];
            connect_on(line, ++seed);
            pair_deliver(&p, 300, 300);
        }
    }
}

static void slow_and_distant_lines_work_with_a_full_port(void)
{
    static const line lines[] = {
        {.baud_rate = 300},
        {.baud_rate = 9600, .delay_ms = 100},
        {.baud_rate = 9600, .delay_ms = 400},
        {.baud_rate = 1000000},
    };
    const long count = HL_MAX_MESSAGE > 128 ? 12 : 100; /* A few minutes at 300 baud. */
    for (size_t index = 0; index < 2 * COUNT_OF(lines); index++) {
        line line = lines[index / 2];
        line.is_shared = index % 2 == 1;
        line.noise.flips = 1e-3;
        line.port_length = LONGEST_PORT;
        connect_on(line, (uint32_t)index);
        pair_deliver(&p, count, count);
    }
}

static void a_clean_shared_wire_has_no_collisions_once_connected(void)
{
    connect_on((line){.baud_rate = 9600, .is_shared = true, .port_length = LONGEST_PORT}, 1);
    pair_run(&p, 2);
    p.collisions = 0;
    for (int round = 0; round < 10; round++) {
        pair_deliver(&p, 20, 0);
        pair_run(&p, 1);
        pair_deliver(&p, 0, 20);
    }

    CHECK(p.collisions == 0);
}

static void lengths_on_each_side_of_every_limit_arrive(void)
{
    static const int lengths[] = {0, 1, 126, 127, 128, HL_MAX_MESSAGE};
    for (size_t index = 0; index < COUNT_OF(lengths); index++) {
        connect_on((line){.noise.flips = 1e-3}, 1);
        p.a->length = lengths[index] < HL_MAX_MESSAGE ? lengths[index] : HL_MAX_MESSAGE;
        p.b->length = p.a->length;
        pair_deliver(&p, 300, 10);
    }
}

static void offsets_pass_sixteen_and_thirty_two_bits(void)
{
    connect_on((line){.noise.flips = 1e-3}, 1);
    pair_run(&p, 1);
    pair_set_cut(&p, true);
    pair_run(&p, 0.1);
    p.a->link.sender.buffer.offset = UINT32_MAX - 1000;
    p.b->link.receiver.buffer.offset = UINT32_MAX - 1000;
    pair_set_cut(&p, false);

    p.a->to_send = LONG_MAX;
    RUN_UNTIL(&p, p.b->link.receiver.buffer.offset / 0x10000 == 1, 600);
    pair_deliver(&p, 0, 0);
}

static void the_code_follows_the_noise_both_up_and_down(void)
{
    connect_on((line){.noise.flips = 0}, 1);
    p.a->to_send = LONG_MAX;
    RUN_UNTIL(&p, p.a->link.peer.code == 0 && p.b->received > 500, 30);
    p.sides[0].wire.noise.flips = 2e-2;
    RUN_UNTIL(&p, p.a->link.peer.code == 6, 5);
    p.sides[0].wire.noise.flips = 0;
    RUN_UNTIL(&p, p.a->link.peer.code == 0, 60);
    pair_deliver(&p, 0, 0);
}

static void a_reader_that_stops_holds_the_sender_back_and_loses_nothing(void)
{
    for (size_t duplex = 0; duplex < COUNT_OF(duplexes); duplex++) {
        connect_on(duplexes[duplex], 1);
        p.a->length = 1;
        p.b->length = 1;
        p.b->is_reading = false;
        p.a->to_send = LONG_MAX;
        pair_run(&p, 40);
        CHECK(p.a->sent == HL_BUFFER_SIZE); /* Two buffers, at two bytes a message. */
        CHECK(hl_unconfirmed(&p.a->link) == HL_BUFFER_SIZE / 2);
        CHECK(hl_flush(&p.a->link) == HL_WAIT);
        p.b->is_reading = true;
        pair_deliver(&p, 100, 0);
    }
}

static void flush_does_not_wait_for_the_program_to_read(void)
{
    connect_on((line){.noise.flips = 0}, 1);
    p.b->is_reading = false;
    CHECK(hl_send(&p.a->link, "x", 1) == HL_OK);
    CHECK(hl_flush(&p.a->link) == HL_WAIT);
    RUN_UNTIL(&p, hl_flush(&p.a->link) == HL_OK, 1);
    CHECK(hl_unconfirmed(&p.a->link) == 0);
}

static void a_message_that_is_too_long_is_neither_sent_nor_lost(void)
{
    static uint8_t message[HL_MAX_MESSAGE + 1];
    size_t length = 0;
    connect_on((line){.noise.flips = 0}, 1);
    p.b->is_reading = false;
    CHECK(hl_max_message(&p.a->link) == HL_MAX_MESSAGE);
    CHECK(hl_send(&p.a->link, message, HL_MAX_MESSAGE + 1) == HL_TOO_LONG);
    CHECK(hl_send(&p.a->link, message, SIZE_MAX) == HL_TOO_LONG);
    CHECK(hl_send(&p.a->link, NULL, 0) == HL_OK);
    CHECK(hl_send(&p.a->link, "abc", 3) == HL_OK);
    pair_run(&p, 1);

    CHECK(hl_receive(&p.b->link, NULL, 0, &length) == HL_OK && length == 0);
    CHECK(hl_receive(&p.b->link, message, 2, &length) == HL_TOO_LONG && length == 3);
    CHECK(hl_receive(&p.b->link, message, 3, &length) == HL_OK && memcmp(message, "abc", 3) == 0);
    CHECK(hl_receive(&p.b->link, message, 3, &length) == HL_WAIT);
}

static void the_room_is_the_longest_message_that_is_taken(void)
{
    static uint8_t message[HL_MAX_MESSAGE + 1];
    static hl_link copy;
    pair_init(&p, (line){.noise.flips = 0}, 1);
    CHECK(hl_room(&p.a->link) == 0);
    pair_connect(&p);
    hl_link *link = &p.a->link;
    CHECK(hl_room(link) == HL_MAX_MESSAGE);

    copy = *link;
    hl_complete(&copy);
    CHECK(hl_room(&copy) == 0);

    /* An empty message takes one byte. */
    for (int used = 0; used < HL_BUFFER_SIZE; used++) {
        copy = *link;
        CHECK(hl_send(&copy, message, hl_room(link) + 1) != HL_OK);
        CHECK(hl_send(&copy, message, hl_room(link)) == HL_OK);
        CHECK(hl_send(link, NULL, 0) == HL_OK);
    }

    CHECK(hl_room(link) == 0);
}

static void a_false_header_does_not_swallow_the_next_packet(void)
{
    static const uint8_t header_of_64_bytes[] = {0x17, 0x00, 0xD4, 0x00};
    connect_on((line){.noise.flips = 0}, 1);
    pair_run(&p, 0.5);
    for (size_t index = 0; index < sizeof header_of_64_bytes; index++) {
        hl_input(&p.b->link, header_of_64_bytes[index], p.b->link.now);
    }

    CHECK(p.b->link.reader.missing == 64);
    p.a->length = 1;
    p.b->length = 1;
    p.a->to_send = 1;
    RUN_UNTIL(&p, p.b->received == 1, 0.010);
}

int main(void)
{
    RUN(messages_cross_both_ways_on_every_line);
    RUN(slow_and_distant_lines_work_with_a_full_port);
    RUN(a_clean_shared_wire_has_no_collisions_once_connected);
    RUN(lengths_on_each_side_of_every_limit_arrive);
    RUN(offsets_pass_sixteen_and_thirty_two_bits);
    RUN(the_code_follows_the_noise_both_up_and_down);
    RUN(a_reader_that_stops_holds_the_sender_back_and_loses_nothing);
    RUN(flush_does_not_wait_for_the_program_to_read);
    RUN(a_message_that_is_too_long_is_neither_sent_nor_lost);
    RUN(the_room_is_the_longest_message_that_is_taken);
    RUN(a_false_header_does_not_swallow_the_next_packet);
    return 0;
}

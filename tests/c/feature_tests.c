/* It is built with HL_COUNTERS=1 and HL_SHARED_WIRE=0. */
#include "support/check.h"
#include "support/pair.h"

#include <string.h>

static pair p;

static void a_clean_line_counts_packets_and_no_faults(void)
{
    pair_init(&p, (line){.noise.flips = 0}, 1);
    pair_connect(&p);
    pair_deliver(&p, 100, 0);
    pair_run(&p, 0.1);

    const hl_counters *counters = hl_get_counters(&p.b->link);
    CHECK(counters->received_packets > 20);
    CHECK(counters->received_packets == hl_get_counters(&p.a->link)->sent_packets);
    CHECK(counters->damaged_packets == 0 && counters->corrected_bytes == 0 && counters->stray_bytes == 0);
    CHECK(hl_get_counters(&p.a->link)->lost_packets == 0);
}

static void noise_is_counted_at_both_ends_and_across_connections(void)
{
    pair_init(&p, (line){.noise.flips = 0}, 1);
    p.sides[0].wire.noise.flips = 1e-2;
    pair_connect(&p);
    pair_deliver(&p, 300, 0);
    program_reconnect(p.b);

    const hl_counters *counters = hl_get_counters(&p.b->link);
    CHECK(counters->damaged_packets > 10 && counters->corrected_bytes > 100);
    CHECK(hl_get_counters(&p.a->link)->lost_packets > 10);
    CHECK(hl_get_counters(&p.a->link)->damaged_packets == 0);

    program_boot(p.b);
    CHECK(counters->damaged_packets == 0);
}

static void text_between_packets_is_counted_to_the_byte(void)
{
    static const char text[] = "Booting\r\n";
    pair_init(&p, (line){.noise.flips = 0}, 1);
    for (size_t index = 0; index < strlen(text); index++) {
        hl_input(&p.b->link, (uint8_t)text[index], 0);
    }

    pair_connect(&p);
    CHECK(hl_get_counters(&p.b->link)->stray_bytes == strlen(text));
}

static void a_mode_that_is_left_out_is_refused_at_once(void)
{
    hl_link link;
    hl_init(&link, &(hl_config){.baud_rate = 9600, .mode = HL_PRIMARY});
    CHECK(hl_state(&link) == HL_WRONG_MODE && hl_output(&link, 0) == -1);
}

int main(void)
{
    RUN(a_clean_line_counts_packets_and_no_faults);
    RUN(noise_is_counted_at_both_ends_and_across_connections);
    RUN(text_between_packets_is_counted_to_the_byte);
    RUN(a_mode_that_is_left_out_is_refused_at_once);
    return 0;
}

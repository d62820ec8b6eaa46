#include "pair.h"

#include "check.h"

#include <string.h>

enum { BITS_PER_BYTE = 10, PATIENCE_SECONDS = 600 };

static void init_side(side *side, const line *line, hl_mode mode, uint64_t *random)
{
    int delay = (int)(line->delay_ms * line->baud_rate / BITS_PER_BYTE / 1000);
    wire_init(&side->wire, line->noise, delay, random_next(random));
    wire_init(&side->echo, line->noise, 0, random_next(random));
    side->echo.noise.strays = 0;

    /* Each clock wraps within the first ten seconds. */
    side->clock_at_start = UINT32_MAX - random_next(random) % 10000;

    program *program = &side->program;
    program->config = (hl_config){.baud_rate = line->baud_rate, .boot_id = random_next(random), .mode = mode};
    program->length = MIXED_LENGTHS;
    program->is_reading = true;
    program_boot(program);
}

void pair_init(pair *pair, line line, uint32_t seed)
{
    uint64_t random = seed;
    memset(pair, 0, sizeof *pair);
    pair->line = line;
    pair->line.baud_rate = line.baud_rate == 0 ? 115200 : line.baud_rate;
    pair->line.delay_ms = line.delay_ms == 0 ? 5 : line.delay_ms;
    pair->a = &pair->sides[0].program;
    pair->b = &pair->sides[1].program;
    init_side(&pair->sides[0], &pair->line, line.is_shared ? HL_PRIMARY : HL_FULL_DUPLEX, &random);
    init_side(&pair->sides[1], &pair->line, line.is_shared ? HL_SECONDARY : HL_FULL_DUPLEX, &random);
}

double pair_seconds(const pair *pair)
{
    return (double)pair->steps * BITS_PER_BYTE / pair->line.baud_rate;
}

static uint32_t clock_of(const pair *pair, const side *side)
{
    return side->clock_at_start + (uint32_t)(pair_seconds(pair) * 1000);
}

static int next_byte(const pair *pair, side *side)
{
    program_run(&side->program);
    while (side->bytes_in_port <= pair->line.port_length) {
        int byte = hl_output(&side->program.link, clock_of(pair, side));
        if (byte < 0) {
            break;
        }

        side->port[side->bytes_in_port++] = byte;
    }

    if (side->bytes_in_port == 0) {
        return NO_BYTE;
    }

    int byte = side->port[0];
    side->bytes_in_port--;
    side->bytes_sent++;
    memmove(side->port, side->port + 1, (size_t)side->bytes_in_port * sizeof *side->port);
    return byte;
}

static void carry(const pair *pair, wire *wire, int byte, side *listener)
{
    uint8_t arrived[MOST_ARRIVALS];
    int count = wire_step(wire, byte, arrived);
    for (int index = 0; index < count; index++) {
        hl_input(&listener->program.link, arrived[index], clock_of(pair, listener));
    }
}

void pair_step(pair *pair)
{
    side *sides = pair->sides;
    int bytes[2];
    bytes[0] = next_byte(pair, &sides[0]);
    bytes[1] = next_byte(pair, &sides[1]);
    if (pair->line.is_shared && bytes[0] != NO_BYTE && bytes[1] != NO_BYTE) {
        pair->collisions++;
        bytes[0] = (uint8_t)random_next(&sides[0].wire.random);
        bytes[1] = bytes[0];
    }

    pair->steps++;
    for (int index = 0; index < 2; index++) {
        carry(pair, &sides[index].wire, bytes[index], &sides[1 - index]);
        if (pair->line.has_echo) {
            carry(pair, &sides[index].echo, bytes[index], &sides[index]);
        }
    }
}

void pair_run(pair *pair, double seconds)
{
    double end = pair_seconds(pair) + seconds;
    while (pair_seconds(pair) < end) {
        pair_step(pair);
    }
}

void pair_connect(pair *pair)
{
    RUN_UNTIL(pair, program_is_up(pair->a) && program_is_up(pair->b), PATIENCE_SECONDS);
}

void pair_deliver(pair *pair, long from_a, long from_b)
{
    pair->a->to_send = pair->a->sent + from_a;
    pair->b->to_send = pair->b->sent + from_b;
    RUN_UNTIL(pair, program_has_delivered(pair->a) && program_has_delivered(pair->b), PATIENCE_SECONDS);
    pair_step(pair);
    CHECK(pair->b->received == pair->a->sent);
    CHECK(pair->a->received == pair->b->sent);
}

void pair_set_cut(pair *pair, bool is_cut)
{
    pair->sides[0].wire.is_cut = is_cut;
    pair->sides[1].wire.is_cut = is_cut;
}

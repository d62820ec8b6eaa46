#include "pair.h"

#include "check.h"

#include <string.h>

enum { PATIENCE_SECONDS = 600 };

static long steps_in(const line *line, long ms)
{
    return ms * line->baud_rate / BITS_PER_BYTE / 1000;
}

/* The idle line's noise reaches an end by the other wire. */
static noise as_echo(noise noise)
{
    noise.strays = 0;
    noise.flips_framing = false;
    return noise;
}

static void init_side(side *side, const line *line, hl_mode mode, uint64_t *random)
{
    wire_init(&side->wire, line->noise, line->baud_rate, steps_in(line, line->delay_ms), random_next(random));
    wire_init(&side->echo, as_echo(line->noise), line->baud_rate, 0, random_next(random));
    side->wire.has_squelch = line->modem.buffer_length > 0;
    modem_init(&side->modem, line->modem, line->baud_rate);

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
    return side->clock_at_start + pair->ms;
}

static void run_program(const pair *pair, side *side)
{
    program_run(&side->program);
    while (side->bytes_in_port <= pair->line.port_length) {
        int byte = hl_output(&side->program.link, clock_of(pair, side));
        if (byte < 0) {
            break;
        }

        side->port[side->bytes_in_port++] = (uint8_t)byte;
    }

    side->steps_awake++;
    if (side->sleeps) {
        side->wakes_at = (uint64_t)pair->ms + hl_idle_ms(&side->program.link, clock_of(pair, side));
        side->known_to_send = side->program.to_send;
    }
}

static int next_byte(pair *pair, side *side)
{
    if (pair->ms >= side->wakes_at || side->program.to_send != side->known_to_send) {
        run_program(pair, side);
    }

    if (side->bytes_in_port == 0) {
        return NO_BYTE;
    }

    int byte = side->port[0];
    side->bytes_in_port--;
    side->bytes_sent++;
    side->driving_until = pair->steps + 1 + steps_in(&pair->line, pair->line.driver_hold_ms);
    memmove(side->port, side->port + 1, (size_t)side->bytes_in_port);
    pair->is_quiet = false;
    return byte;
}

static void pass_through_modems(pair *pair, int bytes[2])
{
    modem *first = &pair->sides[0].modem;
    modem *second = &pair->sides[1].modem;
    bytes[0] = modem_step(first, bytes[0]);
    bytes[1] = modem_step(second, bytes[1]);
    if (pair->line.is_shared && modem_is_sending(first) && modem_is_sending(second)) {
        pair->collisions++;
        first->has_collided = true;
        second->has_collided = true;
    }

    pair->is_quiet &= modem_is_empty(first) && modem_is_empty(second);
}

static void garble_collisions(pair *pair, int bytes[2])
{
    for (int index = 0; index < 2; index++) {
        if (bytes[index] != NO_BYTE && pair->steps < pair->sides[1 - index].driving_until) {
            pair->collisions++;
            bytes[index] = (uint8_t)random_next(&pair->sides[index].wire.random);
        }
    }
}

static void carry(wire *wire, int byte, side *listener)
{
    uint8_t arrived[MOST_ARRIVALS];
    int count = wire_step(wire, byte, arrived);
    for (int index = 0; index < count && listener->unread_length < READER_QUEUE_LENGTH; index++) {
        listener->unread[listener->unread_length++] = arrived[index];
    }
}

static void read_if_due(pair *pair, side *side, uint32_t period_ms)
{
    if (pair->ms - side->read_at < period_ms) {
        return;
    }

    for (int index = 0; index < side->unread_length; index++) {
        hl_input(&side->program.link, side->unread[index], clock_of(pair, side));
        side->wakes_at = 0;
        pair->is_quiet = false;
    }

    side->unread_length = 0;
    side->read_at = pair->ms;
}

/* An end that had nothing to send has nothing until a byte arrives or its clock ticks. */
static void skip_quiet_steps(pair *pair)
{
    long steps = steps_in(&pair->line, pair->ms + 1L) - pair->steps;
    for (side *side = pair->sides; side < pair->sides + 2; side++) {
        steps = wire_quiet_steps(&side->wire, wire_quiet_steps(&side->echo, steps));
    }

    for (side *side = pair->sides; side < pair->sides + 2; side++) {
        wire_skip(&side->wire, steps);
        wire_skip(&side->echo, steps);
    }

    pair->steps += steps;
}

void pair_step(pair *pair)
{
    side *sides = pair->sides;
    pair->is_quiet = true;
    int bytes[2];
    bytes[0] = next_byte(pair, &sides[0]);
    bytes[1] = next_byte(pair, &sides[1]);
    if (pair->line.modem.buffer_length > 0) {
        pass_through_modems(pair, bytes);
    } else if (pair->line.is_shared) {
        garble_collisions(pair, bytes);
    }

    for (int index = 0; index < 2; index++) {
        carry(&sides[index].wire, bytes[index], &sides[1 - index]);
        carry(&sides[index].echo, pair->line.has_echo ? bytes[index] : NO_BYTE, &sides[index]);
    }

    uint32_t ms_before = pair->ms;
    pair->steps++;
    pair->ms = (uint32_t)(pair->steps * BITS_PER_BYTE * 1000 / pair->line.baud_rate);
    for (int index = 0; index < 2; index++) {
        read_if_due(pair, &sides[index], pair->line.reader_period_ms[index]);
    }

    if (pair->is_quiet && pair->ms == ms_before) {
        skip_quiet_steps(pair);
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

void pair_change(pair *pair, noise noise, uint32_t delay_ms)
{
    for (side *side = pair->sides; side < pair->sides + 2; side++) {
        side->wire.noise = noise;
        side->wire.delay = steps_in(&pair->line, delay_ms);
        side->echo.noise = as_echo(noise);
    }
}

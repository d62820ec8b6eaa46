#include "wire.h"

#include "check.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

enum { BURST_LENGTH = 4, STOP_BIT = 1 << 9, IDLE_FRAME = (1 << BITS_PER_BYTE) - 1, MAINS_BURSTS_A_SECOND = 120 };

static const double mains_burst_seconds = 0.0002;
static const double mains_jitter_seconds = 0.001;

uint32_t random_next(uint64_t *state)
{
    *state += 0x9E3779B97F4A7C15U;
    uint64_t mixed = (*state ^ *state >> 32) * 6364136223846793005U;
    mixed = (mixed ^ mixed >> 29) * 6364136223846793005U;
    return (uint32_t)(mixed >> 32);
}

double random_fraction(uint64_t *state)
{
    return random_next(state) / (UINT32_MAX + 1.0);
}

static bool happens(wire *wire, double chance)
{
    return chance > 0 && random_fraction(&wire->random) < chance;
}

void wire_init(wire *wire, noise noise, uint32_t baud_rate, long delay, uint64_t seed)
{
    memset(wire, 0, offsetof(struct wire, bytes));
    wire->noise = noise;
    wire->baud_rate = baud_rate;
    wire->delay = delay;
    wire->random = seed;
}

static long draw_bits_to_flip(wire *wire)
{
    return (long)(log(1 - random_fraction(&wire->random)) / log(1 - wire->noise.flips));
}

static unsigned flip(wire *wire, unsigned bits, int count)
{
    if (wire->noise.flips == 0) {
        return bits;
    }

    if (wire->planned_flips != wire->noise.flips) {
        wire->planned_flips = wire->noise.flips;
        wire->bits_to_flip = draw_bits_to_flip(wire);
    }

    for (; wire->bits_to_flip < count; wire->bits_to_flip += 1 + draw_bits_to_flip(wire)) {
        CHECK(wire->bits_to_flip >= 0);
        bits ^= 1U << wire->bits_to_flip;
    }

    wire->bits_to_flip -= count;
    return bits;
}

static unsigned add_mains_bursts(wire *wire, unsigned byte)
{
    for (int bit = 0; bit < 8; bit++) {
        double seconds = ((double)wire->now * BITS_PER_BYTE + wire->phase + bit) / wire->baud_rate;
        if (seconds > wire->mains_burst_at + mains_burst_seconds) {
            double cycle =
                fmax(floor(wire->mains_burst_at * MAINS_BURSTS_A_SECOND) + 1, floor(seconds * MAINS_BURSTS_A_SECOND));
            wire->mains_burst_at =
                cycle / MAINS_BURSTS_A_SECOND + random_fraction(&wire->random) * mains_jitter_seconds;
        }

        if (seconds >= wire->mains_burst_at && seconds <= wire->mains_burst_at + mains_burst_seconds) {
            byte ^= (random_next(&wire->random) & 1U) << bit;
        }
    }

    return byte;
}

static unsigned add_bursts(wire *wire, unsigned byte)
{
    if (wire->left_in_burst == 0 && happens(wire, wire->noise.bursts)) {
        wire->left_in_burst = BURST_LENGTH;
    }

    if (wire->left_in_burst > 0) {
        wire->left_in_burst--;
        byte = (uint8_t)random_next(&wire->random);
    }

    return wire->noise.has_mains_bursts ? add_mains_bursts(wire, byte) : byte;
}

/* A frame starts at a falling edge. Its byte is delivered even if the stop bit is wrong. */
static int read_as_uart(wire *wire, unsigned bits, uint8_t *arrived)
{
    int count = 0;
    for (int index = 0; index < BITS_PER_BYTE; index++) {
        unsigned bit = bits >> index & 1U;
        if (wire->bits_read > 0 || (!wire->is_low && bit == 0)) {
            wire->frame |= bit << wire->bits_read++;
        }

        if (wire->bits_read == BITS_PER_BYTE) {
            arrived[count++] = (uint8_t)(wire->frame >> 1);
            wire->frame = 0;
            wire->bits_read = 0;
        }

        wire->is_low = bit == 0;
    }

    return count;
}

static int delay(wire *wire, int byte)
{
    if (byte != NO_BYTE) {
        CHECK(wire->added - wire->taken < MOST_ON_THEIR_WAY);
        wire->bytes[wire->added % MOST_ON_THEIR_WAY] = (uint8_t)byte;
        wire->due_at[wire->added++ % MOST_ON_THEIR_WAY] = wire->now + wire->delay;
    }

    bool is_due = wire->taken != wire->added && wire->due_at[wire->taken % MOST_ON_THEIR_WAY] <= wire->now;
    wire->now++;
    return is_due ? wire->bytes[wire->taken++ % MOST_ON_THEIR_WAY] : NO_BYTE;
}

int wire_step(wire *wire, int byte, uint8_t arrived[MOST_ARRIVALS])
{
    byte = delay(wire, wire->is_cut ? NO_BYTE : byte);
    if (byte == NO_BYTE && happens(wire, wire->noise.strays)) {
        byte = UINT8_MAX;
    }

    if (byte != NO_BYTE && wire->noise.spoil != NULL) {
        byte = wire->noise.spoil(byte);
    }

    if (wire->noise.flips_framing) {
        unsigned frame = byte == NO_BYTE ? IDLE_FRAME : STOP_BIT | (unsigned)byte << 1;
        bool is_exposed = byte != NO_BYTE || !wire->has_squelch;
        return read_as_uart(wire, is_exposed ? flip(wire, frame, BITS_PER_BYTE) : frame, arrived);
    }

    if (byte == NO_BYTE) {
        return 0;
    }

    if (wire->noise.has_mains_bursts && wire->now > wire->last_byte_at + 1) {
        wire->phase = random_fraction(&wire->random) * BITS_PER_BYTE;
    }

    wire->last_byte_at = wire->now;
    int count = 0;
    if (happens(wire, wire->noise.slips)) {
        if (happens(wire, 0.5)) {
            return 0;
        }

        arrived[count++] = (uint8_t)random_next(&wire->random);
    }

    arrived[count++] = (uint8_t)flip(wire, add_bursts(wire, (unsigned)byte), 8);
    return count;
}

static long at_most(long steps, long most)
{
    return steps < most ? steps : most;
}

static bool flips_idle_line(const wire *wire)
{
    return wire->noise.flips_framing && !wire->has_squelch;
}

long wire_quiet_steps(const wire *wire, long most)
{
    bool is_in_frame = wire->noise.flips_framing && (wire->bits_read > 0 || wire->is_low);
    if (wire->noise.strays > 0 || is_in_frame) {
        return 0;
    }

    if (flips_idle_line(wire)) {
        most = at_most(wire->bits_to_flip / BITS_PER_BYTE, most);
    }

    if (wire->taken == wire->added) {
        return most;
    }

    long due_at = wire->due_at[wire->taken % MOST_ON_THEIR_WAY];
    return due_at < wire->now ? 0 : at_most(due_at - wire->now, most);
}

void wire_skip(wire *wire, long steps)
{
    wire->now += steps;
    if (flips_idle_line(wire)) {
        wire->bits_to_flip -= steps * BITS_PER_BYTE;
    }
}

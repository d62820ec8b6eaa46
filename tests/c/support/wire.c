#include "wire.h"

#include "check.h"

enum { BURST_LENGTH = 4 };

uint32_t random_next(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 32);
}

static bool happens(wire *wire, double chance)
{
    return chance > 0 && random_next(&wire->random) < chance * UINT32_MAX;
}

void wire_init(wire *wire, noise noise, int delay, uint64_t seed)
{
    CHECK(delay < LONGEST_DELAY);
    wire->noise = noise;
    wire->is_cut = false;
    wire->random = seed;
    wire->left_in_burst = 0;
    wire->delay = delay;
    wire->next = 0;
    for (int index = 0; index < LONGEST_DELAY; index++) {
        wire->on_its_way[index] = NO_BYTE;
    }
}

static uint8_t damage(wire *wire, uint8_t byte)
{
    if (wire->left_in_burst == 0 && happens(wire, wire->noise.bursts)) {
        wire->left_in_burst = BURST_LENGTH;
    }

    if (wire->left_in_burst > 0) {
        wire->left_in_burst--;
        byte = (uint8_t)random_next(&wire->random);
    }

    for (int bit = 0; bit < 8; bit++) {
        if (happens(wire, wire->noise.flips)) {
            byte ^= (uint8_t)(1 << bit);
        }
    }

    return byte;
}

static int delay(wire *wire, int byte)
{
    wire->on_its_way[(wire->next + wire->delay) % LONGEST_DELAY] = byte;
    int delayed = wire->on_its_way[wire->next];
    wire->next = (wire->next + 1) % LONGEST_DELAY;
    return delayed;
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

    if (byte == NO_BYTE) {
        return 0;
    }

    int count = 0;
    if (happens(wire, wire->noise.slips)) {
        if (happens(wire, 0.5)) {
            return 0;
        }

        arrived[count++] = (uint8_t)random_next(&wire->random);
    }

    arrived[count++] = damage(wire, (uint8_t)byte);
    return count;
}

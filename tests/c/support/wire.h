/* One direction of a simulated line. Time moves in steps, each of which is the time of one byte. */
#ifndef WIRE_H
#define WIRE_H

#include <stdbool.h>
#include <stdint.h>

enum { NO_BYTE = -1, LONGEST_DELAY = 4096, MOST_ARRIVALS = 2 };

typedef struct {
    double flips;           /* The chance that a bit is flipped. */
    double slips;           /* The chance that a byte is dropped, or has a random one put before it, half and half. */
    double bursts;          /* The chance that a byte is the first of four that are replaced by random ones. */
    double strays;          /* The chance that a step of an idle line gives a byte. */
    int (*spoil)(int byte); /* What the line's settings make of each byte, if anything. */
} noise;

typedef struct {
    noise noise;
    bool is_cut;
    uint64_t random;
    int left_in_burst;
    int delay; /* In steps. */
    int next;
    int on_its_way[LONGEST_DELAY];
} wire;

/* The next of a seeded series of random numbers. */
uint32_t random_next(uint64_t *state);

void wire_init(wire *wire, noise noise, int delay, uint64_t seed);

/* Sends a byte or NO_BYTE. Returns how many bytes arrive in this step. */
int wire_step(wire *wire, int byte, uint8_t arrived[MOST_ARRIVALS]);

#endif

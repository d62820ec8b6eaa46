/* One direction of a simulated line. Time moves in steps, each of which is the time of one byte. */
#ifndef WIRE_H
#define WIRE_H

#include <stdbool.h>
#include <stdint.h>

enum { NO_BYTE = -1, BITS_PER_BYTE = 10, MOST_ON_THEIR_WAY = 8192, MOST_ARRIVALS = 2 };

typedef struct {
    double flips;           /* The chance that a bit is flipped. */
    double slips;           /* The chance that a byte is dropped, or has a random one put before it, half and half. */
    double bursts;          /* The chance that a byte is the first of four that are replaced by random ones. */
    double strays;          /* The chance that a step of an idle line gives a byte. */
    int (*spoil)(int byte); /* What the line's settings make of each byte, if anything. */
    bool flips_framing;     /* Start bits, stop bits and the idle line are flipped too, and a UART reads the result. */
    bool has_mains_bursts;  /* The bits are random for 0.2 ms, 120 times a second. */
} noise;

typedef struct wire {
    noise noise;
    bool is_cut;
    bool has_squelch; /* As between modems, no noise is heard while nothing is sent. */
    long delay;       /* In steps. */
    uint32_t baud_rate;
    uint64_t random;
    long now;

    double planned_flips; /* The chance from which bits_to_flip was drawn. */
    long bits_to_flip;
    int left_in_burst;
    double mains_burst_at; /* In seconds. */
    double phase;          /* In bits. A run of bytes starts at any moment of the mains, and not only at a step. */
    long last_byte_at;

    /* The UART has read this many bits of a frame, or none while it hunts for a start bit. */
    unsigned bits_read;
    unsigned frame;
    bool is_low;

    unsigned added;
    unsigned taken;
    uint8_t bytes[MOST_ON_THEIR_WAY];
    long due_at[MOST_ON_THEIR_WAY];
} wire;

/* The next of a seeded series of random numbers. */
uint32_t random_next(uint64_t *state);

/* From 0 up to 1. */
double random_fraction(uint64_t *state);

void wire_init(wire *wire, noise noise, uint32_t baud_rate, long delay, uint64_t seed);

/* Sends a byte or NO_BYTE. Returns how many bytes arrive in this step. */
int wire_step(wire *wire, int byte, uint8_t arrived[MOST_ARRIVALS]);

/* How many steps, up to the most, will pass with nothing arriving. wire_skip passes them at once. */
long wire_quiet_steps(const wire *wire, long most);

void wire_skip(wire *wire, long steps);

#endif

/* Two C ends on a simulated line. On a shared wire, `a` is the primary. */
#ifndef PAIR_H
#define PAIR_H

#include "program.h"
#include "wire.h"

enum { LONGEST_PORT = 64 };

typedef struct {
    noise noise;
    uint32_t baud_rate; /* 115,200 if it is 0. */
    uint32_t delay_ms;  /* 5 if it is 0. */
    int port_length;    /* The bytes that wait in each end's port, beside the one being sent. */
    bool is_shared;
    bool has_echo;
} line;

typedef struct {
    program program;
    wire wire; /* To the other end. */
    wire echo;
    int port[LONGEST_PORT + 1];
    int bytes_in_port;
    long bytes_sent;
    uint32_t clock_at_start;
} side;

typedef struct {
    line line;
    side sides[2];
    program *a;
    program *b;
    long steps;
    long collisions;
} pair;

void pair_init(pair *pair, line line, uint32_t seed);

void pair_step(pair *pair);

double pair_seconds(const pair *pair);

void pair_run(pair *pair, double seconds);

/* These fail the test if they take longer than ten minutes of the line's time. */
void pair_connect(pair *pair);
void pair_deliver(pair *pair, long from_a, long from_b);

void pair_set_cut(pair *pair, bool is_cut);

/* Runs until the condition holds, and fails the test if that takes longer than so many seconds. */
#define RUN_UNTIL(pair, condition, seconds) \
    for (double deadline = pair_seconds(pair) + (seconds); !(condition); pair_step(pair)) { \
        CHECK(pair_seconds(pair) < deadline); \
    }

#endif

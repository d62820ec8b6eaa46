/* Two C ends on a simulated line. On a shared wire, `a` is the primary. */
#ifndef PAIR_H
#define PAIR_H

#include "modem.h"
#include "program.h"
#include "wire.h"

enum { LONGEST_PORT = 64, READER_QUEUE_LENGTH = 63 };

typedef struct {
    noise noise;
    uint32_t baud_rate; /* 115,200 if it is 0. */
    uint32_t delay_ms;  /* 5 if it is 0. */
    int port_length;    /* The bytes that wait in each end's port, beside the one being sent. */
    bool is_shared;
    bool has_echo;
    uint32_t driver_hold_ms; /* How long a sender goes on driving a shared wire after its last byte. */
    modem_kind modem;
    uint32_t reader_period_ms[2]; /* If it is not 0, that side reads through a small queue, and only this often. */
} line;

typedef struct {
    program program;
    wire wire; /* To the other end. */
    wire echo;
    modem modem;
    uint8_t port[LONGEST_PORT + 1];
    int bytes_in_port;
    long bytes_sent;
    long driving_until; /* The first step in which its driver is off. */
    uint8_t unread[READER_QUEUE_LENGTH];
    int unread_length;
    uint32_t read_at;
    uint32_t clock_at_start;

    /* If it sleeps, it makes no call until hl_idle_ms has passed, a byte arrives, or it has more to send. */
    bool sleeps;
    uint64_t wakes_at;
    long known_to_send;
    long steps_awake;
} side;

typedef struct {
    line line;
    side sides[2];
    program *a;
    program *b;
    long steps;
    uint32_t ms;
    bool is_quiet; /* No byte left a port or reached an end in the last step. */
    long collisions;
} pair;

void pair_init(pair *pair, line line, uint32_t seed);

/* Runs for the time of a byte, or for up to a millisecond if nothing happens. */
void pair_step(pair *pair);

double pair_seconds(const pair *pair);

void pair_run(pair *pair, double seconds);

/* These fail the test if they take longer than ten minutes of the line's time. */
void pair_connect(pair *pair);
void pair_deliver(pair *pair, long from_a, long from_b);

void pair_set_cut(pair *pair, bool is_cut);

void pair_change(pair *pair, noise noise, uint32_t delay_ms);

/* Runs until the condition holds, and fails the test if that takes longer than so many seconds. */
#define RUN_UNTIL(pair, condition, seconds) \
    for (double deadline = pair_seconds(pair) + (seconds); !(condition); pair_step(pair)) { \
        CHECK(pair_seconds(pair) < deadline); \
    }

#endif

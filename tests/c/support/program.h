/* A program on one end of a link. It sends a known series of messages, and checks that it gets the same series. */
#ifndef PROGRAM_H
#define PROGRAM_H

#include "hamming_link.h"

enum { MIXED_LENGTHS = -1 };

typedef struct {
    hl_link link;
    hl_config config;
    int length; /* Of every message in both directions, or MIXED_LENGTHS. */
    long to_send;
    long sent;
    long received;
    bool is_reading;
} program;

/* Starts as after a reset. */
void program_boot(program *program);

void program_reconnect(program *program);

/* Sends and reads all that it can. */
void program_run(program *program);

bool program_is_up(const program *program);

bool program_has_delivered(const program *program);

#endif

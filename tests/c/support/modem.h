/* A modem that sends at a quarter of its port's speed, and drops the bytes that its buffer has no room for. */
#ifndef MODEM_H
#define MODEM_H

#include "wire.h"

enum { LARGEST_MODEM_BUFFER = 512, RADIO_BLOCK_LENGTH = 58 };

typedef struct {
    int buffer_length; /* 0 if there is no modem. */
    bool is_radio;     /* It stores and forwards blocks, each of which takes 100 ms more. */
} modem_kind;

typedef struct {
    modem_kind kind;
    long overhead_steps;
    uint8_t buffer[LARGEST_MODEM_BUFFER];
    int waiting;
    int steps_since_byte;

    /* The block in the air. A collision loses all of it. */
    uint8_t block[RADIO_BLOCK_LENGTH];
    int block_length;
    long steps_left;
    bool has_collided;

    /* What the far modem has, and passes to its port. */
    uint8_t arrived[2 * RADIO_BLOCK_LENGTH];
    int arrived_length;
} modem;

void modem_init(modem *modem, modem_kind kind, uint32_t baud_rate);

/* Takes a byte or NO_BYTE from the port, and returns the same for the far port. */
int modem_step(modem *modem, int byte);

bool modem_is_sending(const modem *modem);

bool modem_is_empty(const modem *modem);

#endif

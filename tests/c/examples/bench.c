#include "bench.h"

#include "../support/check.h"
#include "hamming_link.h"

#include <string.h>

enum { BAUD_RATE = 115200, BYTES_PER_SECOND = BAUD_RATE / 10, COMMANDS = 20, REPLY_LENGTH = 100, QUEUE_LENGTH = 64 };

static hl_link peer;
static long steps;
static uint8_t commands_sent;
static uint8_t commands_done;
static uint8_t input[QUEUE_LENGTH];
static unsigned input_added;
static unsigned input_taken;
static int output = -1;

uint32_t clock_ms(void)
{
    return (uint32_t)(steps * 1000 / BYTES_PER_SECOND);
}

/* A command is its index, and a reply starts with that. */
void obey(const uint8_t *command, size_t length)
{
    CHECK(length > 0 && command[0] == commands_done);
    commands_done++;
    if (commands_done == COMMANDS) {
        exit(0);
    }
}

static void step(void)
{
    if (steps == 0) {
        hl_init(&peer, &(hl_config){.baud_rate = BAUD_RATE});
    }

    steps++;
    CHECK(steps < 10L * BYTES_PER_SECOND);
    if (output >= 0) {
        hl_input(&peer, (uint8_t)output, clock_ms());
        output = -1;
    }

    while (commands_sent < COMMANDS && hl_send(&peer, &commands_sent, 1) == HL_OK) {
        commands_sent++;
    }

    uint8_t reply[HL_MAX_MESSAGE];
    size_t length = 0;
    if (hl_receive(&peer, reply, sizeof reply, &length) == HL_OK) {
        obey(reply, length);
    }

    int byte = hl_output(&peer, clock_ms());
    if (byte >= 0 && input_added - input_taken < QUEUE_LENGTH) {
        input[input_added++ % QUEUE_LENGTH] = (uint8_t)byte;
    }
}

int uart_read(void)
{
    if (input_taken != input_added) {
        return input[input_taken++ % QUEUE_LENGTH];
    }

    step();
    return -1;
}

bool uart_has_room(void)
{
    return output < 0;
}

void uart_write(uint8_t byte)
{
    if (!uart_has_room()) {
        step();
    }

    output = byte;
}

size_t answer(const uint8_t *command, size_t length, uint8_t *reply)
{
    CHECK(length == 1);
    memset(reply, command[0], REPLY_LENGTH);
    return REPLY_LENGTH;
}

uint32_t next_boot_count(void)
{
    return 1;
}

#include "modem.h"

#include <string.h>

/* A block that is not full goes when the port has paused for so many bytes. */
enum { SLOWDOWN = 4, PAUSE_BYTES = 3, RADIO_OVERHEAD_MS = 100 };

void modem_init(modem *modem, modem_kind kind, uint32_t baud_rate)
{
    memset(modem, 0, sizeof *modem);
    modem->kind = kind;
    modem->overhead_steps = kind.is_radio ? (long)baud_rate / BITS_PER_BYTE * RADIO_OVERHEAD_MS / 1000 : 0;
}

static void finish_block(modem *modem)
{
    if (!modem->has_collided) {
        memcpy(modem->arrived + modem->arrived_length, modem->block, (size_t)modem->block_length);
        modem->arrived_length += modem->block_length;
    }

    modem->block_length = 0;
    modem->has_collided = false;
}

static void start_block(modem *modem)
{
    int full_length = modem->kind.is_radio ? RADIO_BLOCK_LENGTH : 1;
    if (modem->waiting < full_length && modem->steps_since_byte < PAUSE_BYTES) {
        return;
    }

    modem->block_length = modem->waiting < full_length ? modem->waiting : full_length;
    modem->steps_left = modem->overhead_steps + (long)SLOWDOWN * modem->block_length;
    modem->waiting -= modem->block_length;
    memcpy(modem->block, modem->buffer, (size_t)modem->block_length);
    memmove(modem->buffer, modem->buffer + modem->block_length, (size_t)modem->waiting);
}

int modem_step(modem *modem, int byte)
{
    modem->steps_since_byte = byte == NO_BYTE ? modem->steps_since_byte + 1 : 0;
    if (byte != NO_BYTE && modem->waiting < modem->kind.buffer_length) {
        modem->buffer[modem->waiting++] = (uint8_t)byte;
    }

    if (modem_is_sending(modem) && --modem->steps_left == 0) {
        finish_block(modem);
    }

    if (!modem_is_sending(modem) && modem->waiting > 0) {
        start_block(modem);
    }

    if (modem->arrived_length == 0) {
        return NO_BYTE;
    }

    byte = modem->arrived[0];
    modem->arrived_length--;
    memmove(modem->arrived, modem->arrived + 1, (size_t)modem->arrived_length);
    return byte;
}

bool modem_is_sending(const modem *modem)
{
    return modem->block_length > 0;
}

bool modem_is_empty(const modem *modem)
{
    return modem->waiting == 0 && !modem_is_sending(modem) && modem->arrived_length == 0;
}

/*
 * A libFuzzer target. The input is a script of raw bytes, packets with a right CRC, calls and waits.
 * Beside the sanitizers' checks, it checks the bounds inside hl_link, which they cannot see.
 */
#include "../support/check.h"
#include "../support/forge.h"

#include <string.h>

enum { RAW_BYTES, PACKET, HELLO, SEND, RECEIVE, OUTPUT, WAIT, END, ACTIONS };
enum { AT_ECHO = 12, HELLO_FIELDS = 24, LONGEST_WAIT_MS = 1200 };

static hl_link link;
static uint32_t now_ms;

static void check_bounds(void)
{
    const hl_sender *sender = &link.sender;
    CHECK(sender->segment_count <= HL_MAX_SEGMENTS);
    int covered = 0;
    for (int index = 0; index < sender->segment_count; index++) {
        CHECK(sender->segments[index].length > 0);
        covered += sender->segments[index].length;
    }

    CHECK(covered == sender->sent && sender->sent <= sender->buffer.length);
    CHECK(sender->next_message <= sender->buffer.length && sender->buffer.length <= HL_BUFFER_SIZE);
    CHECK(hl_unconfirmed(&link) <= sender->buffer.length);
    CHECK(link.receiver.received <= link.receiver.buffer.length && link.receiver.buffer.length <= HL_BUFFER_SIZE);
    CHECK(link.reader.missing <= link.reader.header.coded_length && link.reader.header.coded_length <= HL_MAX_PACKET);
    CHECK(link.writer.written <= link.writer.length && link.writer.length <= sizeof link.writer.bytes);
    CHECK(!link.peer.is_connected || link.writer.length <= HL_HEADER_LENGTH + link.peer.max_packet);
}

/* A hello from a full-duplex peer that echoes this end. The bytes are XORed over it, from its end backwards. */
static void hear_hello(const uint8_t *bytes, size_t length)
{
    uint8_t hello[HELLO_FIELDS] = {7, 0x0D, 0x0A, 0x13, 0x11, 0xFF, 0, 1, 1, 2, 3, 4, 0, 0, 0, 0, 0, 0, 200, 0, 200};
    memcpy(hello + AT_ECHO, link.settings.id, HL_ID_LENGTH);
    for (size_t index = 0; index < length && index < HELLO_FIELDS; index++) {
        hello[HELLO_FIELDS - 1 - index] ^= bytes[index];
    }

    forge_packet(&link, hello, sizeof hello, now_ms);
}

static void end_something(uint8_t which)
{
    if (which % 3 == 0) {
        hl_complete(&link);
    } else if (which % 3 == 1) {
        hl_close(&link);
    } else {
        hl_reconnect(&link);
    }
}

/* Returns how many of the bytes it used. */
static size_t act(uint8_t action, uint8_t amount, const uint8_t *bytes, size_t available)
{
    static uint8_t message[UINT8_MAX];
    size_t length = amount < available ? amount : available;
    switch (action % ACTIONS) {
    case RAW_BYTES:
        for (size_t index = 0; index < length; index++) {
            hl_input(&link, bytes[index], now_ms);
        }
        return length;
    case PACKET:
        if (length > 0) {
            forge_packet(&link, bytes, length, now_ms);
        }
        return length;
    case HELLO:
        hear_hello(bytes, length);
        return length;
    case SEND:
        length = hl_room(&link);
        CHECK((hl_send(&link, message, amount) == HL_OK) == (amount <= length) || amount == 0);
        return 0;
    case RECEIVE:
        CHECK(hl_receive(&link, message, amount, &length) != HL_OK || length <= amount);
        return 0;
    case OUTPUT:
        for (int count = 0; count < amount && hl_output(&link, now_ms) >= 0; count++) {
            check_bounds();
        }
        return 0;
    case WAIT:
        now_ms += amount * LONGEST_WAIT_MS / UINT8_MAX;
        return 0;
    default:
        end_something(amount);
        return 0;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *script, size_t length)
{
    if (length == 0) {
        return 0;
    }

    now_ms = 0;
    hl_init(&link, &(hl_config){.baud_rate = 115200, .boot_id = 1, .mode = script[0] % 3, .timeout_seconds = 1});
    for (size_t next = 1; next + 2 <= length;) {
        next += 2 + act(script[next], script[next + 1], script + next + 2, length - next - 2);
        check_bounds();
    }

    return 0;
}

/*
 * A C end whose clock and line belong to another process, for the tests against .NET.
 * Usage: stepped_end echo|sink|source MODE BAUD_RATE BOOT_ID
 *
 * Each step is a millisecond. It reads how many bytes it may send, a count, and so many bytes from the line.
 * It writes its hl_state, a count, and so many bytes for the line. After a failure it connects again.
 */
#include "hamming_link.h"
#include "support/check.h"

#include <string.h>

enum { SOURCE_MESSAGE_LENGTH = 32 };

static hl_link link;
static uint8_t message[HL_MAX_MESSAGE];
static size_t length;
static bool holds_message;

static void echo(void)
{
    for (;;) {
        hl_status status = holds_message ? HL_OK : hl_receive(&link, message, sizeof message, &length);
        if (status == HL_END && hl_complete(&link) == HL_OK) {
            hl_close(&link);
        }

        holds_message = status == HL_OK && hl_send(&link, message, length) == HL_WAIT;
        if (status != HL_OK || holds_message) {
            return;
        }
    }
}

static void sink(void)
{
    while (hl_receive(&link, message, sizeof message, &length) == HL_OK) {
    }
}

/* Every byte of a message is its index. */
static void source(void)
{
    while (hl_send(&link, message, SOURCE_MESSAGE_LENGTH) == HL_OK) {
        memset(message, message[0] + 1, SOURCE_MESSAGE_LENGTH);
    }
}

static void write_step(int room, uint32_t now_ms)
{
    uint8_t bytes[UINT8_MAX];
    int count = 0;
    for (; count < room; count++) {
        int byte = hl_output(&link, now_ms);
        if (byte < 0) {
            break;
        }

        bytes[count] = (uint8_t)byte;
    }

    putchar((int)hl_state(&link));
    putchar(count);
    fwrite(bytes, 1, (size_t)count, stdout);
    fflush(stdout);
}

int main(int argc, char **argv)
{
    CHECK(argc == 5);
    void (*run_program)(void) = echo;
    if (strcmp(argv[1], "echo") != 0) {
        run_program = strcmp(argv[1], "sink") == 0 ? sink : source;
    }

    hl_config config = {
        .mode = (hl_mode)strtoul(argv[2], NULL, 10),
        .baud_rate = (uint32_t)strtoul(argv[3], NULL, 10),
        .boot_id = (uint32_t)strtoul(argv[4], NULL, 10),
    };
    hl_init(&link, &config);

    for (uint32_t now_ms = 0;; now_ms++) {
        int room = getchar();
        if (room == EOF) {
            return 0;
        }

        for (int count = getchar(); count > 0; count--) {
            hl_input(&link, (uint8_t)getchar(), now_ms);
        }

        run_program();
        write_step(room, now_ms);
        if (HL_IS_FAILURE(hl_state(&link)) && hl_close(&link) == HL_OK) {
            holds_message = false;
            hl_reconnect(&link);
        }
    }
}

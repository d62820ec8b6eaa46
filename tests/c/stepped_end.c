/*
 * A C end whose clock and line belong to the .NET tests. It is built as a program, which can have the sanitizers, and
 * as a shared library, which is much faster to step. It builds with release 1.3.0 too.
 *
 * Usage: stepped_end echo|sink|source|both MODE BAUD_RATE BOOT_ID
 *
 * Each step of the program is a millisecond. It reads how many bytes it may send, a count, and so many bytes from the
 * line. It writes its hl_state, a count, and so many bytes for the line.
 */
#include "hamming_link.h"
#include "support/check.h"

#include <string.h>

enum { SOURCE_MESSAGE_LENGTH = 32 };

typedef struct {
    hl_link link; /* It comes first, so that the tests can make the hl_ calls on a stepped_end. */
    bool echoes;
    bool reads;
    bool sends;
    bool holds_message;
    uint8_t message[HL_MAX_MESSAGE];
    size_t length;
    int received;
    int sent;
    hl_status state;
} stepped_end;

static void echo(stepped_end *end)
{
    for (;;) {
        hl_status status = HL_OK;
        if (!end->holds_message) {
            status = hl_receive(&end->link, end->message, sizeof end->message, &end->length);
            end->received += status == HL_OK;
        }

        if (status == HL_END && hl_complete(&end->link) == HL_OK) {
            hl_close(&end->link);
        }

        end->holds_message = status == HL_OK && hl_send(&end->link, end->message, end->length) == HL_WAIT;
        if (status != HL_OK || end->holds_message) {
            return;
        }
    }
}

static void sink(stepped_end *end)
{
    while (hl_receive(&end->link, end->message, sizeof end->message, &end->length) == HL_OK) {
        end->received++;
    }
}

/* Every byte of a message is its index. */
static void source(stepped_end *end)
{
    uint8_t message[SOURCE_MESSAGE_LENGTH];
    for (;; end->sent++) {
        memset(message, (uint8_t)end->sent, sizeof message);
        if (hl_send(&end->link, message, sizeof message) != HL_OK) {
            return;
        }
    }
}

/* The program "both" is a source and a sink. */
stepped_end *stepped_create(const char *program, int mode, uint32_t baud_rate, uint32_t boot_id)
{
    stepped_end *end = calloc(1, sizeof *end);
    CHECK(end != NULL);
    end->echoes = strcmp(program, "echo") == 0;
    end->reads = strcmp(program, "sink") == 0 || strcmp(program, "both") == 0;
    end->sends = strcmp(program, "source") == 0 || strcmp(program, "both") == 0;
    CHECK(end->echoes || end->reads || end->sends);
    hl_init(&end->link, &(hl_config){.baud_rate = baud_rate, .boot_id = boot_id, .mode = (hl_mode)mode});
    return end;
}

stepped_end *stepped_create_timed(int mode, uint32_t baud_rate, uint32_t boot_id, uint32_t timeout_seconds,
                                  uint32_t keep_alive_seconds)
{
    stepped_end *end = stepped_create("sink", mode, baud_rate, boot_id);
    hl_config config = {.baud_rate = baud_rate, .boot_id = boot_id, .mode = (hl_mode)mode};
    config.timeout_seconds = (uint16_t)timeout_seconds;
#ifdef HL_FOREVER
    config.keep_alive_seconds = (uint16_t)keep_alive_seconds;
#else
    (void)keep_alive_seconds; /* Release 1.3.0 has none. */
#endif
    hl_init(&end->link, &config);
    return end;
}

void stepped_free(stepped_end *end)
{
    free(end);
}

/* Takes the bytes that have arrived, runs the program, and returns how many bytes it put in `sent`. */
int stepped_step(stepped_end *end, uint32_t now_ms, const uint8_t *arrived, int count, uint8_t *sent, int room)
{
    for (int index = 0; index < count; index++) {
        hl_input(&end->link, arrived[index], now_ms);
    }

    if (end->echoes) {
        echo(end);
    }

    if (end->reads) {
        sink(end);
    }

    if (end->sends) {
        source(end);
    }

    int length = 0;
    for (; length < room; length++) {
        int byte = hl_output(&end->link, now_ms);
        if (byte < 0) {
            break;
        }

        sent[length] = (uint8_t)byte;
    }

    end->state = hl_state(&end->link);
    if (HL_IS_FAILURE(end->state) && hl_close(&end->link) == HL_OK) {
        end->holds_message = false;
        hl_reconnect(&end->link);
    }

    return length;
}

/* The hl_state in the last step. After a failure the end connects again, so that shows only briefly. */
int stepped_state(const stepped_end *end)
{
    return (int)end->state;
}

/* How many messages the program has read. */
int stepped_received(const stepped_end *end)
{
    return end->received;
}

static uint32_t number_in(const char *text)
{
    return (uint32_t)strtoul(text, NULL, 10);
}

int main(int argc, char **argv)
{
    CHECK(argc == 5);
    stepped_end *end = stepped_create(argv[1], (int)number_in(argv[2]), number_in(argv[3]), number_in(argv[4]));
    uint32_t now_ms = 0;
    for (int room = getchar(); room != EOF; room = getchar()) {
        uint8_t arrived[UINT8_MAX];
        uint8_t sent[UINT8_MAX];
        size_t count = fread(arrived, 1, (uint8_t)getchar(), stdin);
        int length = stepped_step(end, now_ms++, arrived, (int)count, sent, room);
        putchar(stepped_state(end));
        putchar(length);
        fwrite(sent, 1, (size_t)length, stdout);
        fflush(stdout);
    }

    stepped_free(end);
    return 0;
}

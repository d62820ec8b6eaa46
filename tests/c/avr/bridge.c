/*
 * Runs firmware with its UART on standard input and output, over a noisy line, and no faster than real time.
 * Usage: bridge FIRMWARE.elf BIT_ERROR_RATE BYTES_BEFORE_RESET
 */
#include "../support/check.h"
#include "board.h"

#include <poll.h>
#include <unistd.h>

/* About a millisecond. */
enum { STEPS_IN_BATCH = 12 };

static board avr;
static wire to_board;
static wire from_board;

/* Ends the program at the end of the input. */
static long read_waiting(uint8_t *bytes)
{
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    if (poll(&input, 1, 0) <= 0) {
        return 0;
    }

    long count = read(STDIN_FILENO, bytes, STEPS_IN_BATCH);
    if (count <= 0) {
        exit(0);
    }

    return count;
}

/* Returns how many bytes went to the board. */
static long run_batch(int output)
{
    uint8_t heard[STEPS_IN_BATCH];
    uint8_t sent[STEPS_IN_BATCH * MOST_ARRIVALS];
    long heard_count = read_waiting(heard);
    long sent_count = 0;
    for (int step = 0; step < STEPS_IN_BATCH; step++) {
        int byte = board_step(&avr, &to_board, step < heard_count ? heard[step] : NO_BYTE);
        sent_count += wire_step(&from_board, byte, sent + sent_count);
    }

    CHECK(write(output, sent, (size_t)sent_count) == sent_count);
    return heard_count;
}

int main(int argc, char **argv)
{
    CHECK(argc == 4);
    noise noise = {.flips = strtod(argv[2], NULL)};
    long bytes_before_reset = strtol(argv[3], NULL, 10);

    /* simavr prints its messages on standard output, and they must stay off the line. */
    int output = dup(STDOUT_FILENO);
    CHECK(freopen("/dev/null", "w", stdout) != NULL);

    board_init(&avr, "atmega328p", argv[1]);
    wire_init(&to_board, noise, BAUD_RATE, 0, 1);
    wire_init(&from_board, noise, BAUD_RATE, 0, 2);
    double start = seconds_now();
    for (long bytes = 0;;) {
        bool is_before_reset = bytes < bytes_before_reset;
        bytes += run_batch(output);
        if (is_before_reset && bytes >= bytes_before_reset) {
            board_reset(&avr);
        }

        if ((double)avr.steps / BYTES_PER_SECOND > seconds_now() - start) {
            poll(NULL, 0, 1);
        }
    }
}

/*
 * An Arduino Mega with its bootloader, behind a pseudo-terminal whose path it prints. Opening that resets the board.
 * Usage: mega SKETCH.elf BOOTLOADER.hex quiet|stray
 *
 * With "stray", a byte arrives during the reset, which holds the board in its bootloader. When the bootloader hands
 * over to the sketch, this prints the board's time in seconds. It ends when the terminal is closed.
 */
#include "../support/check.h"
#include "board.h"

#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

/* About a millisecond. */
enum { STEPS_IN_BATCH = 12 };

static board mega;
static wire to_board;

static int open_terminal(void)
{
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    CHECK(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);

    /* From now on it is hung up whenever nobody has it open. */
    close(open(ptsname(terminal), O_RDWR | O_NOCTTY));
    return terminal;
}

static bool is_open(int terminal)
{
    struct pollfd events = {.fd = terminal};
    return poll(&events, 1, 0) == 0;
}

static void run_batch(int terminal)
{
    uint8_t heard[STEPS_IN_BATCH];
    long count = read(terminal, heard, sizeof heard);
    for (int step = 0; step < STEPS_IN_BATCH; step++) {
        int byte = board_step(&mega, &to_board, step < count ? heard[step] : NO_BYTE);
        uint8_t sent = (uint8_t)byte;
        if (byte != NO_BYTE && write(terminal, &sent, 1) != 1) {
            return;
        }
    }
}

int main(int argc, char **argv)
{
    CHECK(argc == 4);

    /* simavr prints its messages on standard output. */
    FILE *report = fdopen(dup(STDOUT_FILENO), "w");
    CHECK(report != NULL && freopen("/dev/null", "w", stdout) != NULL);
    setvbuf(report, NULL, _IOLBF, 0);

    board_init(&mega, "atmega2560", argv[1]);
    uint32_t bootloader_start = board_start_in_bootloader(&mega, argv[2]);
    int terminal = open_terminal();
    fprintf(report, "%s\n", ptsname(terminal));
    while (!is_open(terminal)) {
        poll(NULL, 0, 1);
    }

    wire_init(&to_board, (noise){.flips = 0}, BAUD_RATE, BYTES_PER_SECOND / 10, 1);
    board_step(&mega, &to_board, strcmp(argv[3], "stray") == 0 ? 0 : NO_BYTE);
    bool is_in_bootloader = true;
    for (double start = seconds_now(); is_open(terminal);) {
        /* If the simulator falls behind, each byte still arrives at the time when it was sent, so silences last. */
        long lag = (long)((seconds_now() - start) * BYTES_PER_SECOND) - (long)mega.steps;
        to_board.delay = is_in_bootloader && lag > 0 ? lag : 0;
        run_batch(terminal);
        if (lag < 0) {
            poll(NULL, 0, 1);
        }

        if (is_in_bootloader && mega.avr->pc < bootloader_start) {
            is_in_bootloader = false;
            fprintf(report, "%.1f\n", (double)mega.steps / BYTES_PER_SECOND);
        }
    }

    return 0;
}

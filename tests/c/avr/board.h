/* An AVR at 16 MHz in simavr, with UART0 at 115,200 baud. */
#ifndef BOARD_H
#define BOARD_H

#include "../support/wire.h"

#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_elf.h>

enum { CLOCK_HZ = 16000000, BAUD_RATE = 115200, BYTES_PER_SECOND = BAUD_RATE / 10, QUEUE_LENGTH = 4096 };

typedef struct {
    uint8_t bytes[QUEUE_LENGTH];
    unsigned added;
    unsigned taken;
} queue;

typedef struct {
    avr_t *avr;
    avr_uart_t *uart;
    elf_firmware_t firmware;
    queue input;
    queue output;
    uint64_t steps;
    void (*after_instruction)(void); /* It may be null. */
} board;

void board_init(board *board, const char *chip, const char *elf_path);

/* Returns the address at which the bootloader starts. */
uint32_t board_start_in_bootloader(board *board, const char *hex_path);

void board_reset(board *board);

/* Passes a byte or NO_BYTE over the wire to the board, runs it for a byte's time, and returns what it sent. */
int board_step(board *board, wire *to_board, int byte);

/* The address of the function or variable with this name, or 0 if the firmware has none. */
uint32_t board_find(const board *board, const char *name);

/* The real time, for a board that must run no faster. */
double seconds_now(void);

#endif

/*
 * All that the manual's loop and the sketch call, so that they run on this machine. At the far end of the port, a peer
 * sends 20 commands together. The program exits with 0 when all are answered, and fails if that takes ten seconds.
 */
#ifndef BENCH_H
#define BENCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Lets the time of one byte pass whenever it returns -1. */
int uart_read(void);

bool uart_has_room(void);

/* Waits for room. */
void uart_write(uint8_t byte);

uint32_t clock_ms(void);

size_t answer(const uint8_t *command, size_t length, uint8_t *reply);

/* The loop in the manual of release 1.3.0 calls these, and sends no replies. */
uint32_t next_boot_count(void);
void obey(const uint8_t *command, size_t length);

#ifdef __cplusplus
}
#endif

#endif

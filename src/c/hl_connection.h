/* The parts of a connection: the handshake, its other packets, the choice of code, and the timers and turns. */
#ifndef HL_CONNECTION_H
#define HL_CONNECTION_H

#include "hl_windows.h"

/* A close or a refusal is never acknowledged, so it is sent this many times. */
enum { HL_FAREWELLS = 4 };

/* The kinds of packet. On a shared wire, a probe hands over the turn. */
enum { HL_ACK_PACKET, HL_CLOSE_PACKET, HL_DATA_PACKET, HL_PROBE_PACKET, HL_HELLO_PACKET };

#if HL_COUNTERS
#define HL_COUNT(link, counter, amount) ((link)->counters.counter += (amount))
#else
#define HL_COUNT(link, counter, amount) ((void)(amount))
#endif

/* Without HL_SHARED_WIRE this is a constant, so the compiler drops all that concerns turns. */
static inline uint8_t hl_mode_of(const hl_link *link)
{
    return HL_SHARED_WIRE ? link->settings.mode : (uint8_t)HL_FULL_DUPLEX;
}

static inline bool hl_is_shared(const hl_link *link)
{
    return hl_mode_of(link) != HL_FULL_DUPLEX;
}

/* The body of the packet that is being written. */
static inline uint8_t *hl_body_to_send(hl_link *link)
{
    return link->writer.bytes + HL_HEADER_LENGTH;
}

/* hl_handshake.c */

enum { HL_HELLO_MARK = 0x07, HL_HELLO_LENGTH = 28 };

/* Replaces the id by one that is unrelated to it, and to every boot_id that is near the first. */
void hl_renew_id(hl_settings *settings, uint8_t salt);

void hl_write_hello(hl_link *link);

/* Takes a hello before it is corrected. Returns whether its test bytes are right. */
bool hl_test_line(hl_link *link, const uint8_t *body);

/* Returns false if it is damaged. */
bool hl_read_hello(hl_link *link, const uint8_t *body, uint8_t length, bool had_test_bytes);

/* hl_packet.c */

/* Writes the body of any packet but a hello, and returns its length. */
uint8_t hl_write_packet(hl_link *link, uint8_t kind);

/* Returns false if it is damaged. An echo of this end's own is not. */
bool hl_read_packet(hl_link *link, const uint8_t *body, uint8_t length);

/* hl_coding.c */

void hl_measure_noise(hl_noise *noise, uint8_t bytes, uint8_t errors);

/* The longest body that data may have now. */
uint8_t hl_longest_body(const hl_link *link);

uint8_t hl_best_body(const hl_link *link);

uint8_t hl_choose_code(const hl_link *link, uint8_t kind, uint8_t body_length);

/* hl_timeout.c */

/* Ends the connection, unless it has ended already. */
void hl_fail(hl_link *link, uint8_t failure, uint8_t farewells);

void hl_note_sign_of_life(hl_link *link);

/* Whether it has nothing to send or to wait for, and the keep-alive has not run out. Silence then does not count. */
bool hl_is_resting(const hl_link *link);

void hl_watch_timeout(hl_link *link, uint32_t now_ms);

/* When hl_watch_timeout next has something to do, or HL_FOREVER. */
uint32_t hl_ms_to_next_count(const hl_link *link, uint32_t now_ms);

/* hl_schedule.c */

/* Until it is measured, the round trip allows for a modem that is slower than its port. */
enum { HL_FIRST_ROUND_TRIP_MS = 200, HL_PAUSES_IN_FIRST_ROUND_TRIP = 8 };

#define HL_NOT_PLANNED 0xFFFFU

/* The next packet. It is due when hl_quiet_ms reaches the wait, or never if that is HL_NOT_PLANNED. */
typedef struct {
    uint8_t kind;
    uint16_t wait_ms;
} hl_plan;

static inline uint16_t hl_quiet_ms(const hl_link *link, uint16_t now)
{
    return hl_min((uint16_t)(now - link->schedule.busy_at), HL_NOT_PLANNED - 1);
}

hl_plan hl_plan_packet(const hl_link *link);

/* Counts a packet as sent. */
void hl_start_packet(hl_link *link, uint8_t kind);

void hl_note_byte_sent(hl_link *link);

/* Notes an acknowledgement with a new `latest`. */
void hl_note_answer(hl_link *link, bool confirms_all_data);

void hl_note_data(hl_link *link);

/* Notes a packet that says "turn". */
void hl_note_turn(hl_link *link);

#endif

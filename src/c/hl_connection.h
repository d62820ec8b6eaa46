/* The parts of a connection: the handshake, its other packets, the choice of code, and the timers and turns. */
#ifndef HL_CONNECTION_H
#define HL_CONNECTION_H

#include "hl_windows.h"

/* A close or a refusal is never acknowledged, so it is sent this many times. */
enum { HL_FAREWELLS = 4 };

/* The kinds of packet. On a shared wire, a probe hands over the turn. */
enum { HL_NO_PACKET, HL_ACK_PACKET, HL_CLOSE_PACKET, HL_DATA_PACKET, HL_PROBE_PACKET, HL_HELLO_PACKET };

static inline bool hl_is_shared(const hl_link *link)
{
    return link->settings.mode != HL_FULL_DUPLEX;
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

/* The longest body that the peer takes in the code that it asks for. */
uint8_t hl_longest_body(const hl_link *link);

uint8_t hl_best_body(const hl_link *link);

uint8_t hl_choose_code(const hl_link *link, uint8_t kind, uint8_t body_length);

/* hl_schedule.c */

enum { HL_FIRST_ROUND_TRIP_MS = 200 };

/* Ends the connection, unless it has ended already. */
void hl_fail(hl_link *link, uint8_t failure, uint8_t farewells);

void hl_watch_timeout(hl_link *link);

/* Returns the kind of packet that is due, and counts it as sent. */
uint8_t hl_start_packet(hl_link *link);

void hl_note_byte_sent(hl_link *link);

/* Notes an acknowledgement with a new `latest`. */
void hl_note_answer(hl_link *link);

void hl_note_data(hl_link *link);

/* Notes a packet that says "turn". */
void hl_note_turn(hl_link *link);

#endif

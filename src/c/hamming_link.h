/*
 * The HammingStream link, for microcontrollers. Messages cross a noisy serial line once each, whole and in order.
 * The manual is docs/firmware.md.
 *
 * It uses no heap and no global state. Calls on one link must not overlap, so make none from an interrupt.
 */
#ifndef HAMMING_LINK_H
#define HAMMING_LINK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Sizes and features. Set them here, or with -D for every file that includes this header. Each must be a plain number.
 */

/* The longest message, in either direction. */
#ifndef HL_MAX_MESSAGE
#define HL_MAX_MESSAGE 128
#endif

/* The bytes of messages that each direction holds. A message takes one byte more than its length, or two from 127. */
#ifndef HL_BUFFER_SIZE
#define HL_BUFFER_SIZE 272
#endif

/* The most bytes that follow a packet's header, parity included. */
#ifndef HL_MAX_PACKET
#define HL_MAX_PACKET 128
#endif

/* 0 leaves out half duplex, which saves flash. */
#ifndef HL_SHARED_WIRE
#define HL_SHARED_WIRE 1
#endif

/* 1 adds hl_get_counters. */
#ifndef HL_COUNTERS
#define HL_COUNTERS 0
#endif

#if HL_MAX_MESSAGE < 1 || HL_BUFFER_SIZE < HL_MAX_MESSAGE + 2 || HL_BUFFER_SIZE > 16384
#error "HL_MAX_MESSAGE must be at least 1, and HL_BUFFER_SIZE from HL_MAX_MESSAGE + 2 to 16384."
#endif

#if HL_MAX_PACKET < 64 || HL_MAX_PACKET > 250
#error "HL_MAX_PACKET must be from 64 to 250."
#endif

/* The sizes are part of hl_init's name, so that a program that disagrees with the library on them fails to link. */
#if HL_COUNTERS
#define HL_JOIN_SIZES(message, buffer, packet) hl_init_with_counters_and_sizes_##message##_##buffer##_##packet
#else
#define HL_JOIN_SIZES(message, buffer, packet) hl_init_with_sizes_##message##_##buffer##_##packet
#endif
#define HL_INIT_NAME(message, buffer, packet) HL_JOIN_SIZES(message, buffer, packet)
#define hl_init HL_INIT_NAME(HL_MAX_MESSAGE, HL_BUFFER_SIZE, HL_MAX_PACKET)

#ifdef __GNUC__
#define HL_MUST_CHECK __attribute__((warn_unused_result))
#else
#define HL_MUST_CHECK
#endif

#if HL_COUNTERS
/* What the line has done since hl_init. Each count wraps. */
typedef struct {
    uint32_t sent_packets;
    uint32_t lost_packets; /* Packets of data that the peer did not get, and that had to be sent again. */
    uint32_t received_packets;
    uint32_t damaged_packets; /* They arrived, and could not be corrected. */
    uint32_t corrected_bytes;
    uint32_t stray_bytes; /* They belonged to no packet. */
} hl_counters;
#endif

#include "hl_state.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    HL_OK,
    HL_WAIT,       /* Not yet: there is no message, no room, or no confirmation. */
    HL_CONNECTING, /* No peer has answered yet. */
    HL_END,        /* The messages in this direction have been completed. */
    HL_TOO_LONG,   /* The message is longer than hl_max_message, or than the buffer given to hl_receive. */

    /* The rest are failures. Each lasts until hl_reconnect. */
    HL_PEER_RESTARTED,
    HL_PEER_CLOSED,
    HL_TIMED_OUT,
    HL_WRONG_VERSION,
    HL_WRONG_MODE,
    HL_LINE_SPOILS_BYTES, /* The line has XON/XOFF, newline translation or 7 data bits. */
    HL_PROTOCOL_VIOLATION,
    HL_CLOSED /* The program called hl_close. */
} hl_status;

#define HL_IS_FAILURE(status) ((status) >= HL_PEER_RESTARTED)

/* On a wire that both ends share, one is the primary and the other the secondary. */
typedef enum { HL_FULL_DUPLEX, HL_PRIMARY, HL_SECONDARY } hl_mode;

#define HL_NEVER 0xFFFFU
#define HL_FOREVER UINT32_C(0xFFFFFFFF)

/* Zero is the default of every field but the first. */
typedef struct {
    uint32_t baud_rate;

    /* It seeds the ids of connections, and may repeat. A serial number lets two devices connect a little sooner. */
    uint32_t boot_id;

    hl_mode mode;

    /* The longest outage that a connection survives, up to 65,000, or HL_NEVER. The default is 30. */
    uint16_t timeout_seconds;

    /*
     * How often an idle end checks on the peer, up to 65,000, or HL_NEVER. By default that is once a second, or ten
     * times for a primary. A primary polls at least twice in each timeout, since a secondary cannot speak unasked.
     */
    uint16_t keep_alive_seconds;
} hl_config;

/* Starts to connect. Call it once; hl_reconnect makes the later connections. */
void hl_init(hl_link *link, const hl_config *config);

/* Takes a byte from the line. now_ms is any clock that counts milliseconds, and may wrap. */
void hl_input(hl_link *link, uint8_t byte, uint32_t now_ms);

/* Returns the next byte for the line, or -1. It also runs the timers, so call it whenever the port has room. */
int hl_output(hl_link *link, uint32_t now_ms);

/* How long hl_output will have nothing to do, if no byte arrives and the program makes no call. Or HL_FOREVER. */
uint32_t hl_idle_ms(const hl_link *link, uint32_t now_ms);

/* Returns HL_OK while the link is up, HL_CONNECTING before, and the failure after. */
hl_status hl_state(const hl_link *link);

/* Queues a copy of the message, and returns HL_OK. With any other result, nothing was queued. */
HL_MUST_CHECK hl_status hl_send(hl_link *link, const void *message, size_t length);

/* The longest message that hl_send would take now. It is 0 if it would take none. */
size_t hl_room(const hl_link *link);

/*
 * Takes the next message, and returns HL_OK. With HL_TOO_LONG the message stays, and *length is the capacity that it
 * needs. Messages that arrived whole come first, then HL_END if the peer completed, and only then a failure.
 */
hl_status hl_receive(hl_link *link, void *buffer, size_t capacity, size_t *length);

/* Returns HL_OK if the peer's link has all that was sent, and HL_WAIT while it may yet get it. */
hl_status hl_flush(const hl_link *link);

/* Tells the peer that no more messages follow. Call it until it stops returning HL_WAIT; HL_OK is as for hl_flush. */
hl_status hl_complete(hl_link *link);

/* Ends the connection, whatever is unconfirmed. It returns HL_WAIT until hl_output has told the peer, then HL_OK. */
hl_status hl_close(hl_link *link);

/* Starts a new connection. Messages of the old one that are unread or unconfirmed are dropped. */
void hl_reconnect(hl_link *link);

/* The longest message that both ends take, or 0 before they connect. */
size_t hl_max_message(const hl_link *link);

/* How many of the last messages sent are unconfirmed. After a failure, these may or may not have arrived. */
size_t hl_unconfirmed(const hl_link *link);

#if HL_COUNTERS
const hl_counters *hl_get_counters(const hl_link *link);
#endif

#ifdef __cplusplus
}
#endif

#endif

/* The two streams of bytes, and the messages in them. Nothing here knows of time, or of the bytes of a packet. */
#ifndef HL_WINDOWS_H
#define HL_WINDOWS_H

#include "hl_wire.h"

enum { HL_END_MARKER = 0 };

typedef struct {
    uint8_t latest;
    uint16_t earlier;
    uint16_t received; /* The low 16 bits of the offset. */
    uint16_t room;
} hl_ack;

/* hl_buffer.c */

/* An offset that lies before the buffer has a position of at least this. */
#define HL_BEHIND 0x8000U

/* Packets carry only the low 16 bits of an offset. These go from those bits to a position, and back. */
static inline uint16_t hl_position_of(const hl_buffer *buffer, uint16_t low_bits)
{
    return (uint16_t)(low_bits - (uint16_t)buffer->offset);
}

static inline uint16_t hl_low_bits_of(const hl_buffer *buffer, uint16_t position)
{
    return (uint16_t)((uint16_t)buffer->offset + position);
}

/* The high 16 bits of the offset that has these low bits, and is nearest to the buffer. */
uint16_t hl_high_bits_of(const hl_buffer *buffer, uint16_t low_bits);

void hl_buffer_drop(hl_buffer *buffer, uint16_t count);

/* A prefix holds the length of its message plus one, or is the end marker. */
static inline uint8_t hl_prefix_length(const uint8_t *prefix)
{
    return prefix[0] < 0x80 ? 1 : 2;
}

/* A prefix of more than two bytes reads as too long for any buffer. */
uint16_t hl_prefix_value(const uint8_t *prefix);

/* hl_sender.c */

/* Queues a prefix and the bytes that follow it. Returns false if there is no room. */
bool hl_sender_add(hl_sender *sender, uint16_t prefix, const void *message, uint16_t length);

/* The longest message that hl_sender_add would take, or 0. */
uint16_t hl_sender_room(const hl_sender *sender);

size_t hl_sender_unconfirmed(const hl_sender *sender);

bool hl_sender_has_data(const hl_sender *sender);

/* Takes lost bytes, or else new ones, for the packet that has the sender's number. There must be some. */
hl_range hl_sender_take(hl_sender *sender, uint8_t best_length, uint8_t most_length);

/*
 * Takes an acknowledgement whose `received` is within the buffer, and returns how many packets it shows to be lost.
 * After repeated loss, so many safe packets are to follow.
 */
uint8_t hl_sender_acknowledge(hl_sender *sender, const hl_ack *ack, uint8_t safe_packets);

/* hl_receiver.c */

void hl_receiver_note_number(hl_receiver *receiver, uint8_t number);

/* Returns false if it has no way to keep the data. */
bool hl_receiver_add(hl_receiver *receiver, uint16_t offset, const uint8_t *data, uint8_t length);

/* As hl_receive, but knows nothing of failures. A message over this end's limit gives HL_PROTOCOL_VIOLATION. */
hl_status hl_receiver_take(hl_receiver *receiver, void *message, size_t capacity, size_t *length);

#endif

/* Writes and reads the packets of a connection. The fields are those of "Other packets" in
 * docs/internals/link-format.md. */
#include "hl_connection.h"

#include <string.h>

/* The bits of the control byte. */
enum { CODE_BITS = 0x07, HAS_ACK = 0x08, HAS_NUMBER = 0x10, GIVES_TURN = 0x20, CLOSES = 0x40, FROM_SECONDARY = 0x80 };

/* Where the fields of an acknowledgement are in the body. */
enum { AT_LATEST = 1, AT_EARLIER = 2, AT_RECEIVED = 4, AT_ROOM = 6, AFTER_ACK = 8 };

/* Where the offset and the data are, counting from the number. */
enum { TO_OFFSET = 1, TO_DATA = 3 };

/* One flight of safe packets lets the peer measure the line. On a shared wire, going back too soon costs a turn. */
enum { SAFE_PACKETS = HL_MAX_SEGMENTS, SHARED_SAFE_PACKETS = 2 * HL_MAX_SEGMENTS };

HL_OUT_OF_LINE static uint8_t number_position(uint8_t control)
{
    return control & HAS_ACK ? AFTER_ACK : 1;
}

/* The length of a body less its data. */
HL_OUT_OF_LINE static uint8_t overhead_of(uint8_t control)
{
    return (uint8_t)(number_position(control) + (control & HAS_NUMBER ? TO_DATA : 0) + HL_CRC_LENGTH);
}

/* Each end is given by its id, and by this end's buffer for the stream that it sends. */
static uint32_t seed_of(const uint8_t *body, const uint8_t *from_id, const hl_buffer *from_stream, const uint8_t *to_id,
                        const hl_buffer *to_stream)
{
    uint8_t high_bits[4] = {0};
    if (body[0] & HAS_NUMBER) {
        uint16_t offset = hl_get16(body + number_position(body[0]) + TO_OFFSET);
        hl_put16(high_bits, hl_high_bits_of(from_stream, offset));
    }

    if (body[0] & HAS_ACK) {
        hl_put16(high_bits + 2, hl_high_bits_of(to_stream, hl_get16(body + AT_RECEIVED)));
    }

    uint32_t crc = hl_crc(0, from_id, HL_ID_LENGTH);
    crc = hl_crc(crc, to_id, HL_ID_LENGTH);
    return hl_crc(crc, high_bits, sizeof high_bits);
}

static uint8_t control_for(const hl_link *link, uint8_t kind)
{
    uint8_t control = link->noise.code;
    if (kind != HL_DATA_PACKET || link->schedule.owes_ack) {
        control |= HAS_ACK;
    }

    if (kind == HL_DATA_PACKET || kind == HL_PROBE_PACKET) {
        control |= HAS_NUMBER;
    }

    if (kind == HL_PROBE_PACKET && hl_is_shared(link)) {
        control |= GIVES_TURN;
    }

    if (kind == HL_CLOSE_PACKET) {
        control |= CLOSES;
    }

    if (hl_mode_of(link) == HL_SECONDARY) {
        control |= FROM_SECONDARY;
    }

    return control;
}

static void write_ack(const hl_receiver *receiver, uint8_t *body)
{
    body[AT_LATEST] = receiver->latest;
    hl_put16(body + AT_EARLIER, receiver->earlier);
    hl_put16(body + AT_RECEIVED, hl_low_bits_of(&receiver->buffer, receiver->received));
    hl_put16(body + AT_ROOM, (uint16_t)(HL_BUFFER_SIZE - receiver->received));
}

/* Writes the number, the offset and any data. Returns the length of the data. */
static uint8_t write_numbered(hl_link *link, uint8_t kind, uint8_t *fields, uint8_t overhead)
{
    hl_sender *sender = &link->sender;
    sender->number++;
    hl_range range = {sender->sent, sender->sent};
    if (kind == HL_DATA_PACKET) {
        uint8_t longest = hl_longest_body(link);
        uint8_t best = (uint8_t)hl_min(hl_best_body(link), longest);
        range = hl_sender_take(sender, (uint8_t)(best - overhead), (uint8_t)(longest - overhead));
    }

    uint8_t length = (uint8_t)(range.end - range.start);
    fields[0] = sender->number;
    hl_put16(fields + TO_OFFSET, hl_low_bits_of(&sender->buffer, range.start));
    memcpy(fields + TO_DATA, sender->buffer.bytes + range.start, length);
    return length;
}

uint8_t hl_write_packet(hl_link *link, uint8_t kind)
{
    uint8_t *body = hl_body_to_send(link);
    uint8_t control = control_for(link, kind);
    uint8_t length = overhead_of(control);
    body[0] = control;
    if (control & HAS_ACK) {
        write_ack(&link->receiver, body);
        link->schedule.owes_ack = false;
    }

    if (control & HAS_NUMBER) {
        length = (uint8_t)(length + write_numbered(link, kind, body + number_position(control), length));
    }

    uint32_t seed = seed_of(body, link->settings.id, &link->sender.buffer, link->peer.id, &link->receiver.buffer);
    hl_crc_write(seed, body, length);
    return length;
}

static void read_ack(hl_link *link, const uint8_t *body)
{
    hl_sender *sender = &link->sender;
    hl_ack ack = {body[AT_LATEST], hl_get16(body + AT_EARLIER), hl_get16(body + AT_RECEIVED), hl_get16(body + AT_ROOM)};
    uint16_t confirmed = hl_position_of(&sender->buffer, ack.received);
    if (confirmed >= HL_BEHIND) {
        return;
    }

    if (confirmed > sender->buffer.length) {
        hl_fail(link, HL_PROTOCOL_VIOLATION, HL_FAREWELLS);
        return;
    }

    bool is_news = ack.latest != sender->latest;
    uint8_t losses = hl_sender_acknowledge(sender, &ack, hl_is_shared(link) ? SHARED_SAFE_PACKETS : SAFE_PACKETS);
    HL_COUNT(link, lost_packets, losses);
    if (is_news) {
        hl_note_answer(link, confirmed > 0 && sender->sent == 0);
    }
}

static void read_numbered(hl_link *link, const uint8_t *fields, uint8_t data_length)
{
    link->schedule.owes_ack = true;
    link->schedule.heard_code = link->reader.header.code;

    /* A program that has been told of a failure must not find more messages after it. */
    if (data_length > 0 && link->failure == HL_OK) {
        hl_note_data(link);

        /* Data that is not kept is not acknowledged, so the peer sends it again as if it had been lost. */
        if (!hl_receiver_add(&link->receiver, hl_get16(fields + TO_OFFSET), fields + TO_DATA, data_length)) {
            return;
        }
    }

    hl_receiver_note_number(&link->receiver, fields[0]);
}

bool hl_read_packet(hl_link *link, const uint8_t *body, uint8_t length)
{
    uint8_t control = body[0];
    bool is_own_echo = hl_mode_of(link) == (control & FROM_SECONDARY ? HL_SECONDARY : HL_PRIMARY);
    if (is_own_echo) {
        return true;
    }

    /* This end cannot check the packet. But if a peer hands over the turn, it needs a hello, and leaves room for one.
     */
    if (!link->peer.is_connected) {
        if (hl_is_shared(link) && (control & GIVES_TURN)) {
            link->schedule.owes_hello = true;
            link->schedule.turn = HL_TURN_OFFERED;
        }

        return true;
    }

    uint8_t overhead = overhead_of(control);
    uint32_t seed = seed_of(body, link->peer.id, &link->receiver.buffer, link->settings.id, &link->sender.buffer);
    if (length < overhead || (control & CODE_BITS) > HL_STRONGEST_CODE || !hl_crc_matches(seed, body, length)) {
        return false;
    }

    /* The peer is connected, whatever hello was heard before. */
    link->schedule.owes_hello = false;
    link->peer.code = control & CODE_BITS;
    if (control & HAS_ACK) {
        read_ack(link, body);
    }

    if (control & HAS_NUMBER) {
        read_numbered(link, body + number_position(control), (uint8_t)(length - overhead));
    }

    if (hl_is_shared(link) && (control & GIVES_TURN)) {
        hl_note_turn(link);
    }

    if (control & CLOSES) {
        hl_fail(link, HL_PEER_CLOSED, 0);
    }

    return true;
}
